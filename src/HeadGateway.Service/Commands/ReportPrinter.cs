using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Events;

namespace HeadGateway.Service.Commands;

/// <summary>Prints a report as aligned text, or as one JSON object for each row.</summary>
internal static class ReportPrinter
{
    public static void Print(Report report, bool asJson)
    {
        using var output = new StandardOutput();
        foreach (ReportTable table in report.Tables)
        {
            if (asJson)
            {
                PrintJson(table, output);
            }
            else
            {
                PrintText(table, output);
            }
        }
    }

    private static void PrintJson(ReportTable table, StandardOutput output)
    {
        foreach (ReportRow row in table.Rows)
        {
            output.WriteLine(JsonLine.Of(json =>
            {
                json.WriteString("table", table.Title);
                json.WriteString("row", row.Name);
                json.WriteStartObject("values");
                foreach ((string column, double value) in table.Columns.Zip(row.Values))
                {
                    new FieldWriter(json).Number(column, value, 4);
                }

                json.WriteEndObject();
            }));
        }
    }

    private static void PrintText(ReportTable table, StandardOutput output)
    {
        string[][] lines =
        [
            ["", .. table.Columns],
            .. table.Rows.Select(row => (string[])[row.Name, .. row.Values.Select(value => double.IsFinite(value) ? $"{value:0.##}" : "-")]),
        ];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(cells => cells[column].Length))];
        output.WriteLine(Terminal.Harmless(table.Title));
        foreach (string[] cells in lines)
        {
            output.WriteLine(Terminal.Harmless(
                string.Join("  ", cells.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])))));
        }

        output.WriteLine("");
    }
}
