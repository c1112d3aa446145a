using System.Text.RegularExpressions;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Release;

[Collection(Artifacts.Collection)]
public sealed class ServiceUnitTests
{
    private static readonly string Unit = Repository.PathOf("systemd/headgateway.service");

    [Fact]
    public async Task Systemd_finds_no_fault_in_it_and_an_exposure_of_at_most_3()
    {
        // verify wants the program to exist, and only warns about a line that it cannot read.
        using var folder = new TempFolder();
        string copy = folder.Write("headgateway.service", File.ReadAllText(Unit).Replace("/usr/bin/headgateway", Cli.Binary));

        Assert.DoesNotContain("headgateway", await Script.SucceedAsync($"systemd-analyze verify {copy}"));
        Assert.Contains(
            "Overall exposure", await Script.SucceedAsync($"systemd-analyze security --offline=true --threshold=30 {Unit}"));
    }

    /// <summary>A refused call only returns an error, so a daemon that lacks one might seem to work.</summary>
    [Fact]
    public async Task Its_filter_allows_every_system_call_of_a_daemon_with_a_sensor_a_broker_and_a_recording()
    {
        using var wearer = new SerialWearer();
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using Subscriber subscriber = await Subscriber.ConnectAsync(broker.Port);
        using var gateway = new TestGateway(broker.Yaml.Replace("127.0.0.1", "localhost") + wearer.Yaml + "    record: true\n");
        string trace = gateway.Folder.PathOf("trace");

        // With -D the child is the daemon itself, and not strace.
        using var daemon = new ChildProcess("strace", ["-Df", "-o", trace, Cli.Binary, "run", "--config", gateway.ConfigPath]);
        await SerialWearer.SeeATurnAsync(subscriber);
        await gateway.SucceedAsync("backup", gateway.Folder.PathOf("copy"));
        await gateway.SucceedAsync("forget", "wearer", "--yes");
        daemon.Signal("TERM");
        Assert.Equal(0, await daemon.ExitAsync());

        HashSet<string> made = [.. Regex.Matches(File.ReadAllText(trace), @"(?m)^\d+ +(\w+)\(").Select(m => m.Groups[1].Value)];
        Assert.Superset(new HashSet<string> { "clock_adjtime", "fsync", "ioctl", "connect", "exit_group" }, made);
        Assert.Empty(made.Except(await AllowedCallsAsync()));
    }

    private static async Task<HashSet<string>> AllowedCallsAsync()
    {
        Dictionary<string, string[]> groups = (await Script.SucceedAsync("systemd-analyze syscall-filter")).Split("\n\n")
            .Select(block => block.Split('\n', StringSplitOptions.TrimEntries)).Where(lines => lines[0].StartsWith('@'))
            .ToDictionary(lines => lines[0], lines => lines[1..]);
        IEnumerable<string> Expand(string name) => name.StartsWith('@') ? groups[name].SelectMany(Expand) : [name];

        HashSet<string> allowed = [];
        foreach (Match line in Regex.Matches(File.ReadAllText(Unit), "(?m)^SystemCallFilter=(~?)(.*)"))
        {
            Action<IEnumerable<string>> apply = line.Groups[1].Length > 0 ? allowed.ExceptWith : allowed.UnionWith;
            apply(line.Groups[2].Value.Split(' ').SelectMany(Expand));
        }

        return allowed;
    }
}
