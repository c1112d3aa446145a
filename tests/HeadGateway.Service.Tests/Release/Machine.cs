namespace HeadGateway.Service.Tests.Release;

/// <summary>A throwaway copy of this system with a real systemd, in which installing and purging harm nothing.</summary>
internal sealed class Machine : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ChildProcess _boot;
    private string? _initId;

    private Machine(IEnumerable<string> options) => _boot =
        new ChildProcess(Repository.PathOf("tests/HeadGateway.Service.Tests/Release/boot-machine"), [_folder.Root, .. options]);

    public string BusAddress => $"unix:path=/proc/{_initId}/root/run/dbus/system_bus_socket";

    /// <param name="files">Files of this system, and where they appear in the machine.</param>
    public static async Task<Machine> BootAsync(params (string Outside, string Inside)[] files)
    {
        Artifacts.Require(Environment.IsPrivilegedProcess, "needs root, to boot systemd in a container");
        var machine = new Machine(files.Select(file => $"--bind={file.Outside}:{file.Inside}"));
        try
        {
            await Wait.UntilAsync(() => machine.FindInit() || machine._boot.HasExited, () => machine._boot.Errors);
            Artifacts.Require(!machine._boot.HasExited, $"needs to boot systemd in a container: {machine._boot.Errors}");
            await machine.RunAsync("systemctl is-system-running --wait || true; dpkg --purge headgateway");
            return machine;
        }
        catch
        {
            await machine.DisposeAsync();
            throw;
        }
    }

    /// <summary>Runs lines of bash in it as root, all of which must succeed.</summary>
    public Task<string> RunAsync(string script) => Script.SucceedAsync(
        script, "nsenter", $"--target={_initId}", "--all", "--root", "--wd",
        "env", "-i", "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin");

    /// <summary>Waits until a command succeeds.</summary>
    public async Task WaitForAsync(string command)
    {
        string printed = "";
        await Wait.PollAsync(
            async () => (printed = await RunAsync($"{command} && echo holds || journalctl -n 30")).EndsWith(
                "holds", StringComparison.Ordinal),
            () => $"{command}\n{printed}",
            pauseMs: 200);
    }

    public async ValueTask DisposeAsync()
    {
        if (!_boot.HasExited)
        {
            _boot.Signal("TERM");
        }

        await _boot.ExitAsync();
        _folder.Dispose();
    }

    /// <summary>It is the boot script's great-grandchild, once systemd listens in a root other than ours.</summary>
    private bool FindInit()
    {
        try
        {
            string id = $"{_boot.Id}";
            for (int generation = 0; generation < 3; generation++)
            {
                id = File.ReadAllText($"/proc/{id}/task/{id}/children").Split(' ')[0];
            }

            bool isUp = File.ReadAllText($"/proc/{id}/comm") == "systemd\n"
                && Path.Exists($"/proc/{id}/root/run/host/container-manager")
                && Path.Exists($"/proc/{id}/root/run/systemd/private");
            _initId = isUp ? id : null;
            return isUp;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
