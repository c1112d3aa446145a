using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Drivers;

/// <summary>Every driver, by the name that configuration uses. Each reads its own keys from the sensor's settings.</summary>
internal static class DriverCatalog
{
    public static readonly OrderedDictionary<string, Func<Settings, DriverContext, Sensor>> Drivers = new()
    {
        ["witmotion-ble"] = (settings, context) => new Devices.WitMotion.WitMotionBleSensor(settings, context),
        ["witmotion-serial"] = (settings, context) => new Devices.WitMotion.WitMotionSerialSensor(settings, context),
        ["esense"] = (settings, context) => new Devices.ESense.ESenseSensor(settings, context),
        ["openearable"] = (settings, context) => new Devices.OpenEarable.OpenEarableSensor(settings, context),
        ["heart-rate"] = (settings, context) => new Devices.HeartRate.HeartRateSensor(settings, context),
        ["atr-waa"] = (settings, context) => new Devices.Atr.WaaSensor(settings, context),
        ["bitalino"] = (settings, context) => new Devices.Bitalino.BitalinoSensor(settings, context),
        ["openbci-cyton"] = (settings, _) => new Devices.Cyton.CytonSensor(settings),
        ["text"] = (settings, _) => new Devices.Text.TextSensor(settings),
        ["mqtt"] = (settings, context) => new Devices.Text.MqttSensor(settings, context),
        ["mcp3008"] = (settings, context) => new Devices.Mcp.McpSensor(settings, context, bits: 10),
        ["mcp3208"] = (settings, context) => new Devices.Mcp.McpSensor(settings, context, bits: 12),
        ["ads1299"] = (settings, context) => new Devices.Ads1299.Ads1299Sensor(settings, context),
        ["icm42688"] = (settings, context) => new Devices.Icm42688.Icm42688Sensor(settings, context),
        ["adxl345"] = (settings, context) => new Devices.Adxl345.Adxl345Sensor(settings, context),
        ["replay"] = (settings, context) => new Recordings.ReplaySensor(settings, context),
        ["simulated"] = (settings, context) => new Simulation.SimulatedSensor(settings, context),
    };
}
