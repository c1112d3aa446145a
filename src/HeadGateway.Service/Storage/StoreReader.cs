using LiteDB;

namespace HeadGateway.Service.Storage;

/// <summary>
/// Reads a store. It has three collections: <c>events</c> by <c>seq</c>; <c>spans</c>, the earliest and latest time in
/// each full run of <see cref="SpanEvents"/>, which finds a time without an index to write at every commit; and
/// <c>meta</c>, for the header and each subject's note. One thread uses it at a time.
/// </summary>
internal class StoreReader : IDisposable
{
    protected const int SpanEvents = 512;

    private readonly StoreFiles _files;

    protected StoreReader(string folder, bool readOnly)
    {
        _files = new StoreFiles(folder, readOnly);
        try
        {
            BsonDocument? header = Meta.FindById(StoreHeader.Key);
            Header = header is null ? StoreHeader.New()
                : header["format"].AsInt32 <= StoreHeader.Format ? StoreHeader.From(header)
                : throw new FailureException(
                    $"the store in {folder} is of format {header["format"].AsInt32}, from a newer version; "
                    + $"this one reads up to format {StoreHeader.Format}");
        }
        catch
        {
            _files.Dispose();
            throw;
        }
    }

    /// <summary>As of the last commit.</summary>
    public StoreHeader Header { get; protected set; }

    protected LiteDatabase Database => _files.Database;

    protected ILiteCollection<BsonDocument> Events => Database.GetCollection("events");

    protected ILiteCollection<BsonDocument> Spans => Database.GetCollection("spans");

    protected ILiteCollection<BsonDocument> Meta => Database.GetCollection("meta");

    /// <summary>Null where nothing has been stored yet.</summary>
    public static StoreReader? Open(string folder) =>
        new FileInfo(Path.Combine(folder, StoreFiles.DataName)) is { Exists: true, Length: > 0 } ? new StoreReader(folder, readOnly: true) : null;

    public byte[]? ReadNote(string subject) => Meta.FindById(NoteKey(subject))?["content"].AsBinary;

    public EventPage Read(EventQuery query)
    {
        long first = Math.Max(query.AfterSeq + 1, Header.FirstSeq);
        if (query.Since > DateTimeOffset.MinValue || query.Until < DateTimeOffset.MaxValue)
        {
            first = SkipSpansOutside(query, first);
        }

        long last = Math.Min(Header.LastSeq, (SpanOf(first) + 1) * SpanEvents);
        StoredEvent[] found =
        [
            .. Range(Events, first, (int)Math.Max(0, last - first + 1))
                .Where(row => query.Matches(row["type"].AsString, row["subject"].AsString, row["time_ms"].AsInt64))
                .Select(row => StoredEvent.Of(row["json"].AsString, Header.StoreId, row["_id"].AsInt64)),
        ];
        return new EventPage(found, Math.Max(last, query.AfterSeq), last == Header.LastSeq);
    }

    public void Dispose() => _files.Dispose();

    protected static string NoteKey(string subject) => "subject/" + subject;

    protected static long SpanOf(long seq) => (seq - 1) / SpanEvents;

    // Always bounded and read to its end, since an open cursor holds up checkpoints. The key is a parameter because
    // LiteDB keeps every distinct expression for ever.
    protected static List<BsonDocument> Range(ILiteCollection<BsonDocument> collection, long firstKey, int count) =>
        count == 0 ? [] : collection.Query().Where("_id >= @0", firstKey).Limit(count).ToList();

    private long SkipSpansOutside(EventQuery query, long seq)
    {
        for (int count = 1; Range(Spans, SpanOf(seq), count) is { Count: > 0 } spans; count = 256)
        {
            foreach (BsonDocument span in spans)
            {
                if (span["_id"].AsInt64 != SpanOf(seq) || query.Overlaps(span["first_ms"].AsInt64, span["last_ms"].AsInt64))
                {
                    return seq;
                }

                seq = ((SpanOf(seq) + 1) * SpanEvents) + 1;
            }
        }

        return seq;
    }
}
