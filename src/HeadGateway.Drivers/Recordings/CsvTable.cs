using System.Globalization;
using HeadGateway.Pipeline;
using nietras.SeparatedValues;

namespace HeadGateway.Drivers.Recordings;

/// <summary>
/// Streams a table as people and spreadsheets save it: with commas, semicolons or tabs, a decimal point or comma,
/// titles above the header, and blank rows or comments anywhere.
/// </summary>
internal sealed class CsvTable : IDisposable
{
    private const int MostLinesAboveHeader = 200;

    private readonly StreamReader _text;
    private readonly SepReader _rows;
    private readonly string _keyColumn;
    private readonly int _headerLine;

    /// <param name="keyColumn">The header is the first line that has this column.</param>
    public CsvTable(string path, string keyColumn)
    {
        (Path, _keyColumn) = (path, keyColumn);
        _text = TextFiles.Open(path);
        try
        {
            (Columns, char separator, _headerLine) = FindHeader();
            _rows = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
                .From(_text);
        }
        catch (Exception error)
        {
            _text.Dispose();
            throw error is InvalidDataException ? new InputException($"{path}: the gzip data is damaged", error) : error;
        }
    }

    public string Path { get; }

    /// <summary>The header's names, in lower case.</summary>
    public string[] Columns { get; }

    /// <summary>The line of the current row, or of the header before the first.</summary>
    public int Line { get; private set; }

    public int CellCount => _rows.Current.ColCount;

    public int IndexOf(string column)
    {
        int index = Array.IndexOf(Columns, column);
        return index == Array.LastIndexOf(Columns, column) ? index : throw Fault(_headerLine, $"the column {column} is there twice");
    }

    public int Require(string column) =>
        IndexOf(column) is >= 0 and var index ? index : throw Fault(_headerLine, $"the column {column} is missing");

    /// <summary>Moves to the next row that holds data.</summary>
    public bool MoveNext()
    {
        try
        {
            while (_rows.MoveNext())
            {
                Line = _headerLine + _rows.Current.LineNumberFrom;
                if (_rows.Current.LineNumberToExcl > _rows.Current.LineNumberFrom + 1 && _rows.Current.ColCount < Columns.Length)
                {
                    throw Fault(Line, "a quote is opened and not closed");
                }

                if (HoldsData())
                {
                    return true;
                }
            }

            return false;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or IOException)
        {
            throw Fault(Line + 1, $"cannot be read from here on: {error.Message}");
        }
    }

    /// <summary>Empty where the row is too short, or the column is absent.</summary>
    public ReadOnlySpan<char> Cell(int column) => (uint)column < CellCount ? _rows.Current[column].Span : [];

    /// <summary>NaN for a cell that is empty or says that it has no value.</summary>
    public double Number(int column) =>
        (uint)column < CellCount && _rows.Current[column].TryParse(out double value) && !Cell(column).Contains(',')
            ? value
            : UnusualNumber(column);

    public InputException Fault(int line, string cause) => new($"{Path}, line {line}: {cause}");

    public void Dispose()
    {
        _rows.Dispose();
        _text.Dispose();
    }

    private bool HoldsData()
    {
        ReadOnlySpan<char> first = Cell(0);
        if (first is [>= '0' and <= '9', ..])
        {
            RefuseSurplusCells();
            return true;
        }

        bool isBlank = true;
        for (int column = 0; column < CellCount; column++)
        {
            isBlank &= Cell(column).IsWhiteSpace();
        }

        // Files that were joined end to end repeat their header.
        bool isHeader = Cell(Array.IndexOf(Columns, _keyColumn)).Equals(_keyColumn, StringComparison.OrdinalIgnoreCase);
        return !isBlank && !isHeader && first is not ['#', ..];
    }

    /// <summary>An unquoted decimal comma shifts every later cell, which would be misread in silence.</summary>
    private void RefuseSurplusCells()
    {
        for (int column = Columns.Length; column < CellCount; column++)
        {
            if (!Cell(column).IsWhiteSpace())
            {
                throw Fault(Line, $"has {CellCount} cells, and the header has {Columns.Length}");
            }
        }
    }

    private double UnusualNumber(int column)
    {
        ReadOnlySpan<char> cell = Cell(column).Trim();
        Span<char> plain = stackalloc char[64];
        if (cell.Length <= plain.Length)
        {
            plain = plain[..cell.ToLowerInvariant(plain)];
            plain.Replace(',', '.');
            plain.Replace('\u2212', '-');
            if (double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            {
                return value;
            }

            if (plain is "" or "-" or "na" or "n/a" or "#n/a" or "null" or "none" or "inf" or "-inf")
            {
                return double.NaN;
            }
        }

        throw Fault(Line, $"{Columns[column]} is '{cell[..Math.Min(cell.Length, 40)]}', which is not a number");
    }

    private (string[] Columns, char Separator, int Line) FindHeader()
    {
        for (Line = 1; Line <= MostLinesAboveHeader && _text.ReadLine() is { } line; Line++)
        {
            foreach (char separator in ",;\t|")
            {
                string[] names = Array.ConvertAll(line.Split(separator), name => name.Trim().Trim('"', '#').Trim().ToLowerInvariant());
                if (names.Length > 1 && names.Contains(_keyColumn))
                {
                    return (names, separator, Line);
                }
            }
        }

        throw Line == 1 ? new InputException($"{Path}: is empty") : Fault(1, $"there is no header with a column {_keyColumn}");
    }
}
