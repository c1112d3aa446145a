using System.Text.Json;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Reliability;

public sealed class FullDiskTests
{
    private const string Motion = "wearer/event/head.motion";
    private const string Turning =
        "driver: simulated, loop: true, rate: 25, speed: 300, script: [turn left 40, rest 1s, turn right 40, rest 1s]";

    [Fact]
    public async Task On_a_full_disk_delivered_history_gives_way_and_nothing_new_is_lost()
    {
        using SmallDisk disk = await SmallDisk.MountAsync(megabytes: 8);
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using Subscriber subscriber = await Subscriber.ConnectAsync(broker.Port);
        using TestGateway gateway = On(disk, broker.Yaml);
        await gateway.StartAsync();
        await subscriber.WaitForAsync("log", skip: 1500);

        disk.Fill();
        await gateway.WaitForLogAsync("disk_full");
        await subscriber.WaitForAsync("log", skip: subscriber.On("log").Count + 2000);

        JsonElement status = await gateway.StatusAsync();
        List<int> numbers = [.. subscriber.Log.Select(one => (int)one.Number("seq")).Distinct()];
        Assert.True(status.Number("first_seq") > 1);
        Assert.Equal((0, 0), (status.Number("events_not_stored"), status.Number("events_erased_undelivered")));
        Assert.Equal(Enumerable.Range(1, numbers.Count), numbers);
        Assert.Single(subscriber.Log.DistinctBy(one => one.Text("store_id")));
    }

    [Fact]
    public async Task With_nothing_delivered_to_erase_events_wait_in_memory_and_are_stored_once_there_is_room()
    {
        using SmallDisk disk = await SmallDisk.MountAsync(megabytes: 24);
        using TestGateway gateway = On(disk, "");
        await gateway.StartAsync();
        await gateway.WaitForLogAsync("online");
        await gateway.WaitForStatusAsync(status => status.Number("last_seq") >= 1000);

        disk.Fill();
        await gateway.WaitForLogAsync("store_failed");
        Assert.NotEmpty(await gateway.EventsAsync("--type", "gateway.started"));
        disk.Free();
        await gateway.WaitForLogAsync("stored again; 0 were lost");
        await gateway.StopAsync();

        // Every event of a run is counted in its id.
        List<JsonElement> events = await gateway.EventsAsync();
        List<int> counts = [.. events.Select(one => int.Parse(one.Text("id")!.Split('-')[1], null)).Order()];
        Assert.Equal(Enumerable.Range(1, counts.Count), counts);
    }

    [Fact]
    public async Task On_a_read_only_disk_live_events_go_on_the_loss_is_counted_and_it_recovers_without_a_restart()
    {
        using SmallDisk disk = await SmallDisk.MountAsync(megabytes: 64);
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using Subscriber subscriber = await Subscriber.ConnectAsync(broker.Port);
        using TestGateway gateway = On(disk, broker.Yaml, Turning.Replace("300", "max").Replace("1s", "0.2s"));
        await gateway.StartAsync();
        await gateway.StopAsync();
        await disk.RemountAsync("ro");

        await gateway.StartAsync();
        await gateway.WaitForLogAsync("Read-only file system");
        await subscriber.WaitForAsync(Motion, skip: subscriber.On(Motion).Count + 10);
        await subscriber.WaitForAsync("health", health => health.Json.Number("events_not_stored") > 0);
        await disk.RemountAsync("rw");

        await gateway.WaitForLogAsync("stored again");
        Assert.Matches("stored again; [1-9][0-9]* were lost", gateway.Process.Errors);
        await subscriber.WaitForAsync("log", skip: subscriber.On("log").Count + 10);
        Assert.Single(subscriber.Log.DistinctBy(one => one.Text("store_id")));
    }

    private static TestGateway On(SmallDisk disk, string yaml, string sensor = Turning)
    {
        var gateway = new TestGateway(
            $"{yaml}storage: {{ flush_interval: 0.1s }}\n"
            + TestGateway.Wearer(sensor)
            + "    analyses: { activity: { enabled: false } }");
        Directory.CreateSymbolicLink(gateway.DataFolder, Directory.CreateDirectory(Path.Combine(disk.Root, "data")).FullName);
        return gateway;
    }
}
