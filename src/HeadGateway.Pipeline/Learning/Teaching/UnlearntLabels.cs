using HeadGateway.Pipeline.Evaluation;

namespace HeadGateway.Pipeline.Learning.Teaching;

/// <summary>The labels of which every hold was rejected. The model still serves for the others, so it is kept.</summary>
internal static class UnlearntLabels
{
    private const string Title = "Not learnt at all";

    public static ReportTable ToTable(IEnumerable<(string Label, string? Fault)> holds) => new(
        Title,
        ["rejected holds"],
        [
            .. holds.GroupBy(hold => hold.Label).Where(label => label.All(hold => hold.Fault is not null))
                .Select(label => new ReportRow(label.Key, [label.Count()])),
        ]);

    public static IEnumerable<string> In(Report report) =>
        report.Tables.Where(table => table.Title == Title).SelectMany(table => table.Rows).Select(row => row.Name);
}
