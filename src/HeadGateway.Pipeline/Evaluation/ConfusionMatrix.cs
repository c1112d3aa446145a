namespace HeadGateway.Pipeline.Evaluation;

/// <summary>How often each true label got each verdict.</summary>
internal sealed class ConfusionMatrix
{
    private readonly SortedDictionary<string, Dictionary<string, int>> _verdictsByTruth = new(StringComparer.Ordinal);

    /// <summary>Every true label weighs the same, however often it occurs.</summary>
    public double MeanRecallPercent => _verdictsByTruth.Keys.Select(RecallPercent).DefaultIfEmpty(double.NaN).Average();

    public void Add(string truth, string verdict)
    {
        _verdictsByTruth.TryAdd(truth, []);
        _verdictsByTruth[truth][verdict] = _verdictsByTruth[truth].GetValueOrDefault(verdict) + 1;
    }

    public double RecallPercent(string truth) => _verdictsByTruth.TryGetValue(truth, out Dictionary<string, int>? verdicts)
        ? 100.0 * verdicts.GetValueOrDefault(truth) / verdicts.Values.Sum()
        : double.NaN;

    /// <summary>A row for each true label, and a column for each verdict.</summary>
    public ReportTable ToTable(string title)
    {
        string[] verdicts = [.. _verdictsByTruth.Keys.Union(_verdictsByTruth.Values.SelectMany(row => row.Keys).Order())];
        IEnumerable<ReportRow> rows = _verdictsByTruth.Select(row =>
            new ReportRow(
                row.Key,
                [.. verdicts.Select(verdict => (double)row.Value.GetValueOrDefault(verdict)), RecallPercent(row.Key)]));
        return new ReportTable(
            title,
            [.. verdicts, "recall %"],
            [.. rows, new ReportRow("mean", [.. verdicts.Select(_ => double.NaN), MeanRecallPercent])]);
    }
}
