using System.Diagnostics;

namespace HeadGateway.Service.Commands.Display;

/// <summary>Shows prompts, and on a terminal the seconds that are left of the last one.</summary>
internal sealed class Countdown : IDisposable
{
    private const string ClearLine = "\r\e[K";

    private readonly Lock _lock = new();
    private readonly Stopwatch _watch = new();
    private readonly Timer? _timer;
    private double _durationS;

    public Countdown() => _timer = Console.IsErrorRedirected ? null : new Timer(_ => Tick(), null, 0, 200);

    public void Show(string message, double durationS)
    {
        lock (_lock)
        {
            Clear();
            Terminal.Note(_timer is null && durationS > 0 ? $"{message} ({durationS:0} s)" : message);
            _durationS = durationS;
            _watch.Restart();
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _timer?.Dispose();
            Clear();
        }
    }

    private void Clear()
    {
        if (_timer is not null && _watch.IsRunning)
        {
            Console.Error.Write(ClearLine);
        }

        _watch.Reset();
    }

    private void Tick()
    {
        lock (_lock)
        {
            if (_watch.IsRunning)
            {
                Console.Error.Write($"{ClearLine}  {Math.Max(0, Math.Ceiling(_durationS - _watch.Elapsed.TotalSeconds))} s");
            }
        }
    }
}
