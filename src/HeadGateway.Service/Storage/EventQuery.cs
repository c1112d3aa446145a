namespace HeadGateway.Service.Storage;

/// <summary>Which events to read. A type also stands for those under it: <c>head</c> finds <c>head.motion</c>.</summary>
internal sealed record EventQuery
{
    public long AfterSeq { get; init; }

    public DateTimeOffset Since { get; init; } = DateTimeOffset.MinValue;

    public DateTimeOffset Until { get; init; } = DateTimeOffset.MaxValue;

    public IReadOnlyList<string> Types { get; init; } = [];

    public IReadOnlyList<string> Subjects { get; init; } = [];

    /// <summary>False gives each event exactly as it was first told, which is how the log sends it.</summary>
    public bool CorrectsTimes { get; init; } = true;

    public bool Overlaps(long firstUnixMs, long lastUnixMs) =>
        lastUnixMs >= Since.ToUnixTimeMilliseconds() && firstUnixMs < Until.ToUnixTimeMilliseconds();

    public bool Matches(EventRow row) =>
        Overlaps(row.TimeMs, row.TimeMs)
        && (Subjects.Count == 0 || Subjects.Contains(row.Subject))
        && (Types.Count == 0 || Types.Any(type => row.Type == type || IsUnder(row.Type, type)));

    private static bool IsUnder(string type, string family) =>
        type.StartsWith(family.TrimEnd('*', '.') + '.', StringComparison.Ordinal);
}

/// <summary>A bounded step through the store. The next one goes on after <paramref name="ReachedSeq"/>.</summary>
internal sealed record EventPage(IReadOnlyList<StoredEvent> Events, long ReachedSeq, bool IsLast);
