using System.Text.Json;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Reliability;

public sealed class KillTests
{
    /// <summary>The flush interval, and room for a commit on a busy machine.</summary>
    private static readonly TimeSpan Promised = TimeSpan.FromSeconds(0.1 + 2);

    [Fact]
    public async Task Kill_9_at_any_moment_loses_nothing_older_than_the_flush_interval_and_reuses_no_number()
    {
        var random = new Random(1);
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using Subscriber subscriber = await Subscriber.ConnectAsync(broker.Port);
        using var gateway = new TestGateway(
            $"mqtt: {{ url: '{broker.Url}' }}\nstorage: {{ flush_interval: 0.1s }}\n"
            + TestGateway.Wearer("driver: simulated, loop: true, speed: 100"));
        List<Message> Motions() => [.. subscriber.On("wearer/event/head.motion")];
        HashSet<string?> due = [];
        for (int kill = 0; kill < Length.Of(usual: 10, full: 200); kill++)
        {
            int before = Motions().Count;
            using var daemon = new ChildProcess(Cli.Binary, ["run", "--config", gateway.ConfigPath]);
            if (kill % 5 == 4)
            {
                await Wait.UntilAsync(
                    () => Motions().Skip(before).FirstOrDefault()?.ReceivedAt + (1.2 * Promised) < DateTimeOffset.UtcNow,
                    () => daemon.Errors);
            }
            else if (kill % 5 != 0)
            {
                await subscriber.WaitForAsync("wearer/event/head.motion", skip: before);
            }

            // The moment of the fault: while starting, or anywhere in a commit or checkpoint.
            await Task.Delay(random.Next(kill % 5 == 0 ? 80 : 400));
            due.UnionWith(Motions().Skip(before)
                .Where(one => one.ReceivedAt + Promised < DateTimeOffset.UtcNow)
                .Select(one => one.Json.Text("id")));
            Assert.False(daemon.HasExited, daemon.Errors);
            daemon.Dispose();
            await subscriber.CatchUpAsync();
        }

        gateway.Configure($"mqtt: {{ url: '{broker.Url}' }}");
        await gateway.StartAsync();
        List<JsonElement> stored = await gateway.EventsAsync();
        await subscriber.WaitForAsync("log", message => message.Json.Number("seq") == stored.Count);

        Assert.NotEmpty(due);
        Assert.Superset(due, stored.Select(one => one.Text("id")).ToHashSet());
        Assert.Equal(Enumerable.Range(1, stored.Count), stored.Select(one => (int)one.Number("seq")));
        Assert.Equal(stored.Count, stored.DistinctBy(one => one.Text("id")).Count());
        Assert.Equal(stored.Select(one => one.GetRawText()), subscriber.On("log").Select(message => message.Text).Distinct());
        Assert.Empty(stored.OfType("gateway.problem"));
        Assert.All(
            stored.OfType("gateway.started").Skip(1),
            start => Assert.True(!start.Flag("after_clean_stop") && start.Number("down_s") >= 0));
    }
}
