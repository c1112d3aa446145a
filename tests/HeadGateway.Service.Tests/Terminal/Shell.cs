using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Terminal;

/// <summary>Runs the binary as a user's shell would: in pipes, on a terminal, or with a system bus of the test's own.</summary>
internal static class Shell
{
    /// <summary>In the script, <c>$HG</c> is the binary and <c>$CONFIG</c> the gateway's configuration.</summary>
    /// <param name="bus">Where Bluetooth is looked for. Without one, that is a socket that does not exist.</param>
    public static async Task<ChildProcess> ShellAsync(this TestGateway gateway, string script, string? bus = null)
    {
        var child = new ChildProcess("bash", ["-o", "pipefail", "-c", $"cd \"$HERE\"; {script}"], new Dictionary<string, string>
        {
            ["HG"] = Cli.Binary,
            ["CONFIG"] = gateway.ConfigPath,
            ["HERE"] = gateway.Folder.Root,
            ["TERM"] = "xterm-256color",
            ["DBUS_SYSTEM_BUS_ADDRESS"] = bus ?? $"unix:path={gateway.Folder.PathOf("no-bus")}",
        });
        await child.ExitAsync();
        return child;
    }

    /// <summary>What a command writes to a terminal of 24 lines, escape sequences included.</summary>
    public static async Task<string> OnTerminalAsync(this TestGateway gateway, string arguments)
    {
        string inside = $"stty rows 24 cols 100; $HG {arguments} --config $CONFIG";
        using ChildProcess done = await gateway.ShellAsync($"env -u NO_COLOR script -qec '{inside}' /dev/null < /dev/null");
        return string.Join('\n', done.Output);
    }

    /// <summary>The verdict and message of each check in <c>--json</c> output, in the form <c>failed: message</c>.</summary>
    public static ILookup<string, string> Findings(this ChildProcess done) =>
        done.JsonLines().Single().GetProperty("findings").EnumerateArray()
            .ToLookup(found => found.Text("check")!, found => $"{found.Text("verdict")}: {found.Text("message")}");
}
