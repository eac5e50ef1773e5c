Attribute VB_Name = "TranscenterNames"
' For Python on Windows, to which each name or sheet would cost several calls.
Option Explicit
Option Private Module

' A heading, as VBA has no empty array; then each name, hidden ones too, and what it refers to.
Public Function TranscenterNamesOf(ByVal bookName As String) As Variant
    Dim found() As Variant, defined As Object, i As Long

    On Error GoTo failed
    ReDim found(0 To 2 * Application.Workbooks(bookName).Names.Count)
    found(0) = "names"
    For Each defined In Application.Workbooks(bookName).Names
        found(i + 1) = defined.Name
        found(i + 2) = defined.RefersTo
        i = i + 2
    Next defined
    TranscenterNamesOf = found
failed:
End Function

' A heading; then for each worksheet, in the order of native/windows.py, what Python would ask of it.
Public Function TranscenterSheetsOf(ByVal bookName As String) As Variant
    Dim found() As Variant, sheet As Object, i As Long

    On Error GoTo failed
    ReDim found(0 To 7 * Application.Workbooks(bookName).Worksheets.Count)
    found(0) = "sheets"
    For Each sheet In Application.Workbooks(bookName).Worksheets
        found(i + 1) = sheet.Name
        found(i + 2) = sheet.Visible
        found(i + 3) = sheet.ProtectContents
        found(i + 4) = sheet.FilterMode
        found(i + 5) = sheet.AutoFilterMode
        found(i + 6) = sheet.ListObjects.Count
        found(i + 7) = sheet.Shapes.Count
        i = i + 7
    Next sheet
    TranscenterSheetsOf = found
failed:
End Function
