using System.Security.Cryptography.X509Certificates;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Examples;

/// <summary>config/mosquitto-fleet.conf and its rules in a real mosquitto, with only its paths and listener changed.</summary>
public sealed class BrokerExampleTests : IDisposable
{
    private readonly TempFolder _files = new();
    private readonly Mosquitto _broker = new();

    [Fact]
    public async Task It_queues_across_a_restart_and_lets_each_login_do_its_own_part_alone()
    {
        string config = await InstallAsync("pi-1", "collector");
        await _broker.StartWithAsync(config);
        using var collector = new TestCollector(LoginOf("collector"));
        await collector.StartAsync();
        await collector.StopAsync();
        using var gateway = new TestGateway(LoginOf("pi-1") + TestCollector.Hours(20), "pi-1");
        await gateway.StartAsync();
        await TestCollector.WaitUntilDeliveredAsync(gateway);
        Assert.Null((await gateway.StatusAsync()).Text("broker_problem"));
        await gateway.StopAsync();
        List<string> log = TestCollector.LogOf(gateway);
        Assert.True(log.Count > 1200);

        // The gateway is off, so all of this comes from the broker's queue.
        await _broker.StopAsync();
        await _broker.StartWithAsync(config);
        await collector.StartAsync();
        await collector.WaitForLinesAsync(log.Count, gateway.Id);
        Assert.Equal(log.Order(), collector.Lines(gateway.Id).Order());

        // A new collector has no queue, and so must be allowed to ask.
        gateway.Configure(LoginOf("pi-1"));
        await gateway.StartAsync();
        using var late = new TestCollector(LoginOf("collector"));
        await late.StartAsync();
        await late.CatchUpWithAsync(gateway);
        await late.StopAndCompareAsync(gateway);

        using var misnamed = new TestGateway(LoginOf("pi-1"), "pi-2");
        await misnamed.StartAsync();
        await misnamed.WaitForLogAsync("NotAuthorized");
        Assert.Empty(late.Lines(misnamed.Id));
    }

    public void Dispose()
    {
        _broker.Dispose();
        _files.Dispose();
    }

    private string LoginOf(string user) =>
        $"mqtt: {{ url: 'mqtts://127.0.0.1:{_broker.Port}', ca_file: {_files.PathOf("ca.pem")}, "
        + $"username: {user}, password: pw }}\n";

    /// <summary>Makes the files that the example names, and returns the example as it then reads.</summary>
    private async Task<string> InstallAsync(params string[] users)
    {
        using X509Certificate2 authority = _files.Issue("ca", null, null);
        _files.Issue("server", authority, "127.0.0.1").Dispose();
        File.Copy(Repository.PathOf("config/mosquitto-fleet.acl"), _files.PathOf("mosquitto-fleet.acl"));
        string passwords = _files.Write("passwords", "");
        foreach (string user in users)
        {
            (await ChildProcess.RunAsync("mosquitto_passwd", "-b", passwords, user, "pw")).Dispose();
        }

        string config = File.ReadAllText(Repository.PathOf("config/mosquitto-fleet.conf"));
        Assert.Single(config.Split('\n'), line => line.StartsWith("listener", StringComparison.Ordinal));
        Assert.Contains("\nlistener 8883\n", config);
        return config.Replace("listener 8883", $"listener {_broker.Port} 127.0.0.1")
            .Replace("/etc/mosquitto/certs", _files.Root).Replace("/etc/mosquitto", _files.Root)
            .Replace("/var/lib/mosquitto", _files.Root);
    }
}
