using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using HeadGateway.Service.Collecting;
using HeadGateway.Service.Tests.Reliability;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Collecting;

/// <summary>The collector and a real mosquitto, with the test in a gateway's place.</summary>
public sealed class CollectorTests : IDisposable
{
    private const string Log = Subscriber.Root + "log";

    private readonly Mosquitto _broker = new();

    [Fact]
    public async Task Malformed_messages_are_left_out_and_nothing_is_written_outside_the_folder()
    {
        await _broker.StartAsync();
        using Subscriber gateway = await Subscriber.ConnectAsync(_broker.Port);
        using var collector = new TestCollector(_broker.Yaml);
        await collector.StartAsync();
        string good = Events.Json(9);
        string[] malformed =
        [
            "", "text", "[]", "{}", "null", good[..^5], good + good, new string('[', 5000), Events.Json(0), Events.Json(-1),
            Events.Json(long.MaxValue), Events.Json(9, store: "../../up"), Events.Json(9, id: "\\ud800"),
            Events.Json(9, day: "../../x"), good.Replace("\"seq\":9", "\"seq\":\"9\""), good.Replace("{", "{\"seq\":1,"),
            good.Replace("café", new string('x', 600_000)), good.Replace("label", "\\ud800"),
            """{"store_id": "one", "first_seq": 1e99, "last_seq": -1, "backlog": null, "request_id": [], "ok": 3}""",
        ];

        foreach (string topic in (string[])["log", "health", "response"])
        {
            await Task.WhenAll(malformed.Select(payload => gateway.PublishAsync(Subscriber.Root + topic, payload)));
        }

        foreach (string id in (string[])["..", ".", "", "Test", "a\\b", "a b", LedgerFile.Name, new string('a', 300)])
        {
            await gateway.PublishAsync($"headgateway/{id}/log", good);
        }

        await gateway.PublishAsync(Log, Events.Json(1).Replace(",", ",\r\n"));
        await collector.WaitForLinesAsync(1);
        await collector.StopAsync();

        Assert.Equal([Events.Json(1).Replace(",", ",  ")], collector.Lines());
        Assert.Equal(
            ["collector.yaml", "study/collected.json", $"study/{Events.FileName}"],
            Directory.GetFiles(collector.Home.Root, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(collector.Home.Root, path)).Order());
        Assert.Contains("test: a message on 'log' is left out: it has no valid 'store_id'", collector.Process.Errors);
        Assert.Contains("its topic names no gateway", collector.Process.Errors);
        Assert.DoesNotContain("no connection", collector.Process.Errors);
        Assert.False(File.GetUnixFileMode(collector.Folder).HasFlag(UnixFileMode.OtherRead));
    }

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task A_gateway_that_publishes_nothing_but_health_is_asked_again(string protocol)
    {
        const string Health = """{"store_id": "one", "run_id": "run", "first_seq": 1, "last_seq": 3, "backlog": 0}""";
        await _broker.StartAsync();
        using Subscriber gateway = await Subscriber.ConnectAsync(_broker.Port);
        await gateway.PublishAsync(Subscriber.Root + "health", Health, retain: true);
        using var collector = new TestCollector($"mqtt: {{ url: '{_broker.Url}', protocol: {protocol} }}");
        await collector.StartAsync();
        string id = (await gateway.WaitForAsync("command")).Json.Text("request_id")!;
        await gateway.PublishAsync(Subscriber.Root + "response", $$"""{"request_id": "{{id}}", "ok": false, "error": "busy"}""");
        await collector.WaitForLogAsync("it refuses to resend: busy");

        await gateway.PublishAsync(Subscriber.Root + "health", Health, retain: true);

        JsonElement again = (await gateway.WaitForAsync("command", skip: 1)).Json;
        Assert.Equal(("resend", 1, 3), (again.Text("command"), again.Number("seq"), again.Number("count")));
    }

    [Fact]
    public async Task A_second_collector_on_the_folder_is_refused()
    {
        await _broker.StartAsync();
        using var collector = new TestCollector(_broker.Yaml);
        await collector.StartAsync();

        using ChildProcess second = await Cli.RunAsync("collect", collector.Folder + "/", "--config", collector.ConfigPath);

        Assert.Equal(1, second.ExitCode);
        Assert.Contains("another collector", second.Errors);
        await collector.StopAsync();
    }

    [Theory]
    [InlineData("gateway: pi", 2, "'url' is missing")]
    [InlineData("mqtt: { url: 'mqtt://127.0.0.1', pasword: x }", 2, "did you mean 'password'")]
    [InlineData("", 2, "nothing has been collected", "--status")]
    [InlineData("", 2, "--json goes with --status", "--json")]
    public async Task Wrong_use_is_refused_before_a_folder_is_made(string yaml, int exitCode, string cause, params string[] more)
    {
        using var collector = new TestCollector(yaml);

        using ChildProcess done = await Cli.RunAsync(["collect", collector.Folder, "--config", collector.ConfigPath, .. more]);

        Assert.Equal(exitCode, done.ExitCode);
        Assert.Contains(cause, done.Errors);
        Assert.False(Directory.Exists(collector.Folder));
    }

    // No gateway is there to resend, so these events survive only if none is acknowledged before it is on the disk.
    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task A_full_disk_loses_nothing_even_if_the_collector_is_killed_meanwhile(string protocol)
    {
        using SmallDisk disk = await SmallDisk.MountAsync(megabytes: 1);
        await _broker.StartAsync();
        using Subscriber gateway = await Subscriber.ConnectAsync(_broker.Port);
        using var collector = new TestCollector(
            $"mqtt: {{ url: '{_broker.Url}', protocol: {protocol} }}", Path.Combine(disk.Root, "study"));
        await collector.StartAsync();
        await gateway.PublishAsync(Log, Events.Json(1));
        await collector.WaitForLinesAsync(1);
        await collector.WaitForLogAsync("collecting its store");
        await Wait.UntilAsync(
            () => File.ReadAllText(Path.Combine(collector.Folder, LedgerFile.Name)).Contains("\"one\""), () => "the ledger");

        disk.Fill();
        foreach (string line in Events.Lines(2, 300))
        {
            await gateway.PublishAsync(Log, line);
        }

        await collector.WaitForLogAsync("cannot be written, so collecting waits: No space left");
        await collector.StartAsync();
        await collector.WaitForLogAsync("cannot be written");
        disk.Free();

        await collector.WaitForLinesAsync(300);
        await collector.StopAsync();
        Assert.Equal(Events.Lines(1, 300), collector.Lines());
    }

    [Fact]
    public async Task It_logs_in_over_TLS()
    {
        using var files = new TempFolder();
        using X509Certificate2 authority = files.Issue("ca", null, null), server = files.Issue("server", authority, "127.0.0.1");
        using ChildProcess made = await ChildProcess.RunAsync("mosquitto_passwd", "-b", "-c", files.PathOf("logins"), "c", "pw");
        int plainPort = Loopback.FreePort();
        await _broker.StartAsync($"""
            certfile {files.PathOf("server.pem")}
            keyfile {files.PathOf("server.key")}
            password_file {files.PathOf("logins")}
            listener {plainPort} 127.0.0.1
            """);
        using Subscriber gateway =
            await Subscriber.ConnectAsync(plainPort, configure: options => options.WithCredentials("c", "pw"));
        using var collector = new TestCollector(
            $"mqtt: {{ url: 'mqtts://127.0.0.1:{_broker.Port}', ca_file: {files.PathOf("ca.pem")}, username: c, password: pw }}");
        await collector.StartAsync();

        await gateway.PublishAsync(Log, Events.Json(1));

        await collector.WaitForLinesAsync(1);
        Assert.Equal(Events.Lines(1, 1), collector.Lines());
    }

    public void Dispose() => _broker.Dispose();
}
