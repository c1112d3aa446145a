using HeadGateway.TestSupport;

namespace HeadGateway.Emulators.Bluetooth;

/// <summary>A dbus-daemon of one test's own, on a socket in a temporary folder.</summary>
internal sealed class PrivateBus : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ChildProcess _daemon;

    private PrivateBus()
    {
        string configuration = _folder.Write("bus.conf", $"""
            <busconfig>
              <listen>{Address}</listen>
              <auth>EXTERNAL</auth>
              <policy context="default">
                <allow own="*"/>
                <allow send_destination="*"/>
                <allow receive_sender="*"/>
              </policy>
            </busconfig>
            """);
        _daemon = new ChildProcess("dbus-daemon", ["--nofork", "--print-address", $"--config-file={configuration}"]);
    }

    public string Address => $"unix:path={_folder.PathOf("bus")}";

    public static async Task<PrivateBus> StartAsync()
    {
        var bus = new PrivateBus();
        await Wait.UntilAsync(() => bus._daemon.Output.Count > 0, () => $"dbus-daemon does not start: {bus._daemon.Errors}");
        return bus;
    }

    public void Dispose()
    {
        _daemon.Dispose();
        _folder.Dispose();
    }
}
