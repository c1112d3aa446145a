using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.Channels;
using HeadGateway.Service.Configuration;
using LiteDB;
using Microsoft.Extensions.Logging;

namespace HeadGateway.Service.Storage;

/// <summary>The one thread that owns LiteDB. It commits events in groups, and answers everyone else's reads in between.</summary>
internal sealed class StoreWorker : IDisposable
{
    private const int QueueCapacity = 4096;

    /// <summary>How many events wait in memory for a disk that cannot be written. Beyond that they are counted as lost.</summary>
    private const int MostHeld = 20_000;

    private const double RetryS = 5;

    private readonly Channel<(StampedEvent Event, bool IsUrgent)> _queue = Channel.CreateBounded<(StampedEvent, bool)>(QueueCapacity);
    private readonly ConcurrentQueue<Action> _reads = new();
    private readonly List<StampedEvent> _held = [];
    private readonly AutoResetEvent _wake = new(false);
    private readonly Stopwatch _watch = Stopwatch.StartNew();
    private readonly Func<EventStore> _open;
    private readonly StorageConfig _config;
    private readonly ILogger _log;
    private readonly Thread _thread;
    private EventStore? _store;
    private double _commitDueS = double.PositiveInfinity;
    private long _deliveredSeq;
    private long _lostEvents;
    private volatile bool _isStopping;

    public StoreWorker(string folder, StorageConfig config, TimeProvider time, ILogger log)
    {
        (_config, _log, _open) = (config, log, () => EventStore.Open(folder, config, time));
        try
        {
            _store = _open();
        }
        catch (LiteException error)
        {
            throw new FailureException($"the store in {folder} is damaged ({error.Message}); move its two .db files away", error);
        }

        Header = _store.Header;
        _deliveredSeq = Header.DeliveredSeq;
        _thread = new Thread(Run) { Name = "store", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Raised on the store's thread when more events are on disk.</summary>
    public event Action? Committed;

    /// <summary>As of the last commit.</summary>
    public StoreHeader Header { get; private set; }

    /// <summary>Moving it costs nothing: it is written with the next commit.</summary>
    public long DeliveredSeq
    {
        get => Interlocked.Read(ref _deliveredSeq);
        set => Interlocked.Exchange(ref _deliveredSeq, value);
    }

    public long Backlog => Math.Max(0, Header.LastSeq - Math.Max(DeliveredSeq, Header.FirstSeq - 1));

    public long LostEvents => Interlocked.Read(ref _lostEvents);

    /// <summary>Why the store cannot be written just now, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>Queues an event for the next commit. It waits while the queue is full.</summary>
    public void Append(StampedEvent stamped, bool isUrgent)
    {
        while (!_queue.Writer.TryWrite((stamped, isUrgent)) && _queue.Writer.WaitToWriteAsync().AsTask().Result)
        {
        }

        _wake.Set();
    }

    /// <summary>Runs a read on the store's thread, if need be after committing what is queued.</summary>
    /// <exception cref="FailureException">The store cannot be read just now.</exception>
    public Task<T> ReadAsync<T>(Func<StoreReader, T> read, bool commitFirst = false)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        _reads.Enqueue(() =>
        {
            if (commitFirst)
            {
                CommitEverything();
            }

            if (!Try(store => result.SetResult(read(store))))
            {
                result.SetException(new FailureException($"the store cannot be read: {Problem}"));
            }
        });
        _wake.Set();
        return result.Task;
    }

    /// <summary>Commits what is left, with the cursor, and closes the store.</summary>
    public void Dispose()
    {
        _isStopping = true;
        _queue.Writer.TryComplete();
        _wake.Set();
        _thread.Join();
    }

    private void Run()
    {
        while (!_isStopping)
        {
            TakeQueued();
            if (_watch.Elapsed.TotalSeconds >= _commitDueS)
            {
                Commit();
            }

            if (_reads.TryDequeue(out Action? read))
            {
                read();
            }
            else if (_queue.Reader.Count == 0)
            {
                _wake.WaitOne((int)Math.Clamp(Math.Ceiling(1000 * (_commitDueS - _watch.Elapsed.TotalSeconds)), 0, int.MaxValue));
            }
        }

        CommitEverything();
        Try(store => store.Commit([], DeliveredSeq));
        if (_held.Count + LostEvents > 0)
        {
            _log.EventsLost(_held.Count + LostEvents);
        }

        _store?.Dispose();
    }

    private void TakeQueued()
    {
        for (int i = 0; i < QueueCapacity && _queue.Reader.TryRead(out (StampedEvent Event, bool IsUrgent) next); i++)
        {
            if (_held.Count >= MostHeld)
            {
                Interlocked.Increment(ref _lostEvents);
                continue;
            }

            _held.Add(next.Event);
            if (Problem is null)
            {
                bool cannotWait = next.IsUrgent || _held.Count >= QueueCapacity / 4;
                _commitDueS = Math.Min(_commitDueS, _watch.Elapsed.TotalSeconds + (cannotWait ? 0 : _config.FlushIntervalS));
            }
        }
    }

    private void CommitEverything()
    {
        TakeQueued();
        Commit();
    }

    private void Commit()
    {
        bool isWritten = _held.Count == 0 || Try(store =>
        {
            while (_held.Count > 0)
            {
                store.Commit(_held.GetRange(0, Math.Min(_held.Count, store.MostPerCommit)), DeliveredSeq);
                CatchUpWith(store);
                while (store.Prune())
                {
                    CatchUpWith(store);
                }
            }

            if (Problem is not null)
            {
                Problem = null;
                _log.StoreRecovered(LostEvents);
            }
        });
        _commitDueS = isWritten ? double.PositiveInfinity : _watch.Elapsed.TotalSeconds + RetryS;
    }

    /// <summary>Lets go of the events that are on disk. A commit that threw during its checkpoint has still committed.</summary>
    private void CatchUpWith(EventStore store)
    {
        _held.RemoveRange(0, (int)Math.Clamp(store.Header.LastSeq - Header.LastSeq, 0, _held.Count));
        Header = store.Header;
        Committed?.Invoke();
    }

    private bool Try(Action<EventStore> use)
    {
        try
        {
            if (_store is null)
            {
                CatchUpWith(_store = _open());
            }

            use(_store);
            return true;
        }
        catch (Exception error) when (error is IOException or LiteException or UnauthorizedAccessException)
        {
            if (Problem is null)
            {
                _log.StoreFailed(error.Message);
            }

            Problem = error.Message;
            _store?.Dispose();
            _store = null;
            return false;
        }
    }
}
