namespace HeadGateway.TestSupport;

/// <summary>A real mosquitto on a free loopback port. It keeps sessions and retained messages across a clean stop.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly TempFolder _folder = new();
    private ChildProcess? _process;

    public int Port { get; } = Loopback.FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>The line of a configuration that points a gateway at this broker.</summary>
    public string Yaml => $"mqtt: {{ url: '{Url}' }}\n";

    public string Log => _process!.Errors;

    public bool IsRunning => _process is { HasExited: false } && _process.Errors.Contains(" running");

    public static async Task<Mosquitto> StartNewAsync()
    {
        var broker = new Mosquitto();
        await broker.StartAsync();
        return broker;
    }

    /// <param name="settings">Lines of mosquitto.conf for the listener.</param>
    public Task StartAsync(string settings = "allow_anonymous true") => StartWithAsync($"""
        persistence true
        persistence_location {_folder.Root}/
        max_queued_messages 0
        set_tcp_nodelay true
        listener {Port} 127.0.0.1
        {settings}
        """);

    /// <summary>With mosquitto's own defaults: it queues 1,000 messages for a client, and a restart forgets all.</summary>
    public Task StartStockAsync() => StartWithAsync($"listener {Port} 127.0.0.1\nallow_anonymous true");

    /// <param name="whole">All of mosquitto.conf. It must listen on loopback alone.</param>
    public async Task StartWithAsync(string whole)
    {
        string config = _folder.Write("mosquitto.conf", $"user {Environment.UserName}\n{whole}\n");
        _process = new ChildProcess(File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto", ["-c", config]);
        await Wait.UntilAsync(() => IsRunning, () => $"mosquitto to start:\n{_process.Errors}");
    }

    public async Task StopAsync(bool forget = false)
    {
        Signal("TERM");
        await _process!.ExitAsync();
        if (forget)
        {
            File.Delete(_folder.PathOf("mosquitto.db"));
        }
    }

    public void Signal(string name) => _process!.Signal(name);

    public void Dispose()
    {
        _process?.Dispose();
        _folder.Dispose();
    }
}
