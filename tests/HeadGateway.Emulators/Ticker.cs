namespace HeadGateway.Emulators;

/// <summary>Does something again and again on a thread of its own, as hardware goes on whatever the thread pool does.</summary>
internal sealed class Ticker : IDisposable
{
    private readonly Thread _thread;
    private volatile bool _isStopping;

    public Ticker(int intervalMs, Action tick)
    {
        _thread = new Thread(() =>
        {
            while (!_isStopping)
            {
                tick();
                Thread.Sleep(intervalMs);
            }
        })
        { IsBackground = true };
        _thread.Start();
    }

    public void Dispose()
    {
        _isStopping = true;
        _thread.Join();
    }
}
