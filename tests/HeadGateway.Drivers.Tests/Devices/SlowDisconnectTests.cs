using HeadGateway.Drivers.Links.Bluetooth;
using HeadGateway.Drivers.Simulation;
using HeadGateway.Emulators;
using HeadGateway.Emulators.Bluetooth;
using Tmds.DBus.Protocol;

namespace HeadGateway.Drivers.Tests.Devices;

public sealed class SlowDisconnectTests
{
    [Fact]
    public async Task Closing_a_link_lasts_until_BlueZ_has_dropped_it()
    {
        using var bench = new Bench(new Wearer([]));
        string address = await bench.StartBusAsync();
        var device = new LingeringDevice();
        using var bluez = new DBusConnection(address);
        await bluez.ConnectAsync();
        bluez.AddMethodHandler(device);
        await bluez.RequestNameAsync("org.bluez", RequestNameOptions.Default);
        using BluezBus bus = await BluezBus.OpenAsync(address, default);
        var link = new GattConnection(bus, default, new(device.Path, BluezObject.Device, []), [], new("a sensor", ""));

        await link.DisposeAsync();

        Assert.True(device.IsDropped);
    }

    /// <summary>As in bluetoothd, the link goes, and the call is answered, two seconds after it is made.</summary>
    private sealed class LingeringDevice : IPathMethodHandler
    {
        public string Path => $"{FakeBluez.AdapterPath}/dev_C4_7F_51_0A_12_9B";

        public bool HandlesChildPaths => false;

        public bool IsDropped { get; private set; }

        public ValueTask HandleMethodAsync(MethodContext context)
        {
            Thread.Sleep(TimeSpan.FromSeconds(2));
            IsDropped = context.Request.MemberAsString == "Disconnect";
            BluezMessages.Reply(context);
            return default;
        }
    }
}
