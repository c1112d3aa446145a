using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HeadGateway.Service.Subjects;

/// <summary>
/// Wakes one thread, through a POSIX semaphore. All of .NET's own events share one lock, for which every sensor's
/// reader would have to queue.
/// </summary>
internal sealed partial class Doorbell
{
    private const int MonotonicClock = 1;
    private const long NanosecondsPerSecond = 1_000_000_000;

    /// <summary>A <c>sem_t</c>. It holds nothing of the kernel's, so a late ring needs no care about disposal.</summary>
    private readonly long[] _semaphore = GC.AllocateArray<long>(4, pinned: true);

    private int _isRung;

    public Doorbell() => _ = Create(_semaphore, 0, 0);

    public void Ring()
    {
        if (Interlocked.Exchange(ref _isRung, 1) == 0)
        {
            _ = Post(_semaphore);
        }
    }

    /// <summary>Returns when it has been rung since the last wait, after the time, or early on a signal.</summary>
    public void Wait(int seconds)
    {
        // On Linux, a Stopwatch timestamp is the monotonic clock in nanoseconds.
        (long nowS, long nanoseconds) = Math.DivRem(Stopwatch.GetTimestamp(), NanosecondsPerSecond);
        if (Take(_semaphore, MonotonicClock, [(nint)(nowS + seconds), (nint)nanoseconds]) == 0)
        {
            Interlocked.Exchange(ref _isRung, 0);
        }
    }

    [LibraryImport("libc", EntryPoint = "sem_init")]
    private static partial int Create(Span<long> semaphore, int isShared, uint count);

    [LibraryImport("libc", EntryPoint = "sem_post")]
    private static partial int Post(Span<long> semaphore);

    [LibraryImport("libc", EntryPoint = "sem_clockwait")]
    private static partial int Take(Span<long> semaphore, int clock, ReadOnlySpan<nint> deadline);
}
