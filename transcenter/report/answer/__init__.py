"""The few sentences that open a result, the same on a sheet, a web page and in the terminal."""
