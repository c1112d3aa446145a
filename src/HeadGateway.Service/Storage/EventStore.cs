using System.Diagnostics;
using System.Text;
using HeadGateway.Service.Configuration;
using LiteDB;

namespace HeadGateway.Service.Storage;

/// <summary>Writes the store, and keeps it within its limits. After an error it is dead: dispose of it and open another.</summary>
internal sealed class EventStore : StoreReader
{
    private readonly StorageConfig _config;
    private readonly TimeProvider _time;
    private readonly long _openedAt;
    private readonly double _runningAtOpenS;
    private readonly long _roomBytes;

    private EventStore(string folder, StorageConfig config, TimeProvider time) : base(folder, readOnly: false)
    {
        (_config, _time, _openedAt, _runningAtOpenS) = (config, time, time.GetTimestamp(), Header.RunningS);
        try
        {
            int logPages = (int)Math.Clamp(config.MaxBytes / 16 / DurableLog.PageBytes, 8, 256);
            _roomBytes = (long)(0.9 * config.MaxBytes) - (4L * logPages * DurableLog.PageBytes);
            if (Database.CheckpointSize != logPages)
            {
                Database.CheckpointSize = logPages;
            }

            // A new store's id is on disk before anything is published under it.
            Commit([], Header.DeliveredSeq);
            DurableFiles.SyncFolderOf(Path.Combine(folder, StoreFiles.DataName));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>How many events go into one transaction at the most, which bounds the log and the memory.</summary>
    public int MostPerCommit => (int)Math.Clamp(_config.MaxBytes / 20_000, 50, 1000);

    private double RunningS => _runningAtOpenS + _time.GetElapsedTime(_openedAt).TotalSeconds;

    /// <summary>Opens or creates the store, and waits a while for a command that is reading it.</summary>
    public static EventStore Open(string folder, StorageConfig config, TimeProvider time)
    {
        for (long start = Stopwatch.GetTimestamp(); ; Thread.Sleep(5))
        {
            try
            {
                // Reading first refuses a newer format before anything is written.
                Open(folder)?.Dispose();
                return new EventStore(folder, config, time);
            }
            catch (StoreBusyException) when (Stopwatch.GetElapsedTime(start).TotalSeconds < 20)
            {
            }
        }
    }

    /// <summary>Appends events and moves the delivery cursor, in one transaction.</summary>
    public void Commit(IReadOnlyList<StampedEvent> events, long deliveredSeq) => Transact(header =>
    {
        header = header with { DeliveredSeq = Math.Max(header.DeliveredSeq, deliveredSeq), RunningS = RunningS };
        foreach (StampedEvent stamped in events)
        {
            header = Insert(stamped, header);
        }

        return header;
    });

    /// <summary>Erases one batch of the oldest events if a limit calls for it, and says whether it did.</summary>
    public bool Prune()
    {
        bool isFull = Header.UsedBytes > _roomBytes;
        if (!isFull && !(double.IsFinite(_config.MaxAgeS) && Range(Events, Header.FirstSeq, 1).Exists(IsExpired)))
        {
            return false;
        }

        List<BsonDocument> oldest = [.. Range(Events, Header.FirstSeq, MostPerCommit).TakeWhile(row => isFull || IsExpired(row))];
        if (oldest.Count > 0)
        {
            Transact(header => oldest.Aggregate(header, Delete));
        }

        return oldest.Count > 0;
    }

    /// <summary>LiteDB stops filling a page at about 70%, and each event has a node in the key's index.</summary>
    private static int RoomFor(BsonDocument row) => (int)((Encoding.UTF8.GetByteCount(row["json"].AsString) + 140) / 0.7) + 70;

    /// <summary>Old by the wall clock and by running time, so that a wrong clock erases nothing.</summary>
    private bool IsExpired(BsonDocument row) =>
        RunningS - row["running_s"].AsDouble > _config.MaxAgeS
        && (_time.GetUtcNow().ToUnixTimeMilliseconds() - row["time_ms"].AsInt64) / 1000.0 > _config.MaxAgeS;

    private StoreHeader Insert(StampedEvent stamped, StoreHeader header)
    {
        long seq = header.LastSeq + 1;
        var row = new BsonDocument
        {
            ["_id"] = seq,
            ["time_ms"] = stamped.Time.ToUnixTimeMilliseconds(),
            ["running_s"] = header.RunningS,
            ["type"] = stamped.Type,
            ["subject"] = stamped.Subject,
            ["json"] = Encoding.UTF8.GetString(stamped.Json),
        };
        Events.Insert(row);
        if (stamped is { Subject: { } subject, SubjectNote: { } note })
        {
            Meta.Upsert(new BsonDocument { ["_id"] = NoteKey(subject), ["content"] = note });
        }

        if (seq % SpanEvents == 0)
        {
            List<long> timesMs = Range(Events, seq - SpanEvents + 1, SpanEvents).ConvertAll(one => one["time_ms"].AsInt64);
            Spans.Upsert(new BsonDocument { ["_id"] = SpanOf(seq), ["first_ms"] = timesMs.Min(), ["last_ms"] = timesMs.Max() });
        }

        return header with { LastSeq = seq, UsedBytes = header.UsedBytes + RoomFor(row) };
    }

    private StoreHeader Delete(StoreHeader header, BsonDocument row)
    {
        long seq = row["_id"].AsInt64;
        Events.Delete(seq);
        if (seq % SpanEvents == 0)
        {
            Spans.Delete(SpanOf(seq));
        }

        return header with
        {
            FirstSeq = seq + 1,
            UsedBytes = header.UsedBytes - RoomFor(row),
            ErasedUndelivered = header.ErasedUndelivered + (seq > header.DeliveredSeq ? 1 : 0),
        };
    }

    private void Transact(Func<StoreHeader, StoreHeader> change)
    {
        Database.BeginTrans();
        StoreHeader changed = change(Header);
        Meta.Upsert(changed.ToDocument());
        Database.Commit();
        Header = changed;
    }
}
