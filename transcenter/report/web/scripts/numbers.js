// Cells as numbers.py stores them: a rounded number, a text, null, or a number with its text.

const numberFormats = new Map();

function grouped(number, decimals = 0) {
  if (!numberFormats.has(decimals)) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    numberFormats.set(decimals, new Intl.NumberFormat("en-US", digits));
  }
  return numberFormats.get(decimals).format(number);
}

function cellText(cell, style) {
  if (Array.isArray(cell)) return cell[1];
  if (typeof cell !== "number") return cell ?? "";
  if (cell === 0) return style.zero;
  const sign = cell < 0 ? "-" : "";
  return sign + style.prefix + grouped(Math.abs(cell), style.decimals) + style.suffix;
}

// Returns the number, or else the text, or else null.
function cellValue(cell) {
  return Array.isArray(cell) ? cell[0] : cell;
}

function counted(amount, noun) {
  return `${grouped(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}
