using System.Diagnostics;

namespace HeadGateway.Drivers;

/// <summary>The monotonic clock that a run's samples and events are on. It stands at zero until it is started.</summary>
internal sealed class RunClock
{
    private readonly Stopwatch _watch = new();

    public double NowS => _watch.Elapsed.TotalSeconds;

    public void Start() => _watch.Start();
}
