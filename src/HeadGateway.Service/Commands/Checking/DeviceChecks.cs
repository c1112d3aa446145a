using HeadGateway.Drivers;
using HeadGateway.Drivers.Links;
using HeadGateway.Drivers.Links.Bluetooth;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Service.Commands.Status;
using HeadGateway.Service.Configuration;
using Tmds.DBus.Protocol;

namespace HeadGateway.Service.Commands.Checking;

/// <summary>Whether each sensor's link is there and permitted. It opens none, as the daemon may have them.</summary>
internal static class DeviceChecks
{
    private const string SpiAdvice = "switch SPI on with 'sudo raspi-config nonint do_spi 0', and restart";

    public static async Task<List<Finding>> RunAsync(ConfigFile file, GatewayConfig config)
    {
        List<Finding> findings = [];
        foreach ((SubjectConfig subject, (_, Settings section)) in config.Subjects.Zip(file.Settings.Sections("subjects")))
        {
            foreach ((SensorConfig sensor, (string id, Settings settings)) in subject.Sensors.Zip(section.Sections("sensors")))
            {
                findings.Add(await OfSensorAsync($"{subject.Id}/{id}", sensor, settings, config.Links));
            }
        }

        return findings;
    }

    private static async Task<Finding> OfSensorAsync(string name, SensorConfig sensor, Settings settings, SharedLinks links)
    {
        if (settings.Text("port") is { } port)
        {
            return OfNode(name, port, "dialout", "plug it in, or find it with 'headgateway scan'");
        }

        if (settings.Has("address"))
        {
            return await OfBluetoothAsync(name, BluetoothLink.Of(links), settings.Text("adapter"));
        }

        return sensor.Supervisor.Sensor is SpiSensor
            ? OfNode(name, settings.Text("device") ?? "/dev/spidev0.0", "spi", SpiAdvice)
            : new Finding(Verdict.Ok, name, $"the driver {sensor.Driver} needs no device here");
    }

    private static Finding OfNode(string name, string path, string group, string whenMissing) => Permissions.Of(path) switch
    {
        Permission.Granted => new(Verdict.Ok, name, $"{Environment.UserName} may use {path}"),
        Permission.Missing => new(Verdict.Failed, name, $"{path} does not exist; {whenMissing}"),
        _ => new(
            Verdict.Failed,
            name,
            $"{Environment.UserName} may not use {path}; "
            + $"run 'sudo usermod -aG {group} {Environment.UserName}', and log in again or restart the service"),
    };

    private static async Task<Finding> OfBluetoothAsync(string name, BluetoothLink link, string? adapter)
    {
        try
        {
            using BluezBus bus = await BluezBus.OpenAsync(link.BusAddress, CancellationToken.None);
            return new(Verdict.Ok, name,
                $"the Bluetooth adapter {(await bus.FindAdapterAsync(adapter, CancellationToken.None)).Name} is on");
        }
        catch (SensorException error)
        {
            return new(Verdict.Failed, name, error.Message);
        }
        catch (DBusErrorReplyException error)
        {
            return new(Verdict.Failed, name, $"bluetoothd refuses ({error.ErrorMessage}); add the user to the group 'bluetooth'");
        }
    }
}
