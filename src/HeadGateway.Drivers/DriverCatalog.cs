using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Drivers;

/// <summary>Every driver, by the name that configuration uses. Each reads its own keys from the sensor's settings.</summary>
internal static class DriverCatalog
{
    public static readonly OrderedDictionary<string, Func<Settings, DriverContext, Sensor>> Drivers = new()
    {
        ["witmotion-ble"] = (settings, context) => new WitMotion.WitMotionBleSensor(settings, context),
        ["witmotion-serial"] = (settings, context) => new WitMotion.WitMotionSerialSensor(settings, context),
        ["esense"] = (settings, context) => new ESense.ESenseSensor(settings, context),
        ["openearable"] = (settings, context) => new OpenEarable.OpenEarableSensor(settings, context),
        ["heart-rate"] = (settings, context) => new HeartRate.HeartRateSensor(settings, context),
        ["atr-waa"] = (settings, context) => new Atr.WaaSensor(settings, context),
        ["bitalino"] = (settings, context) => new Bitalino.BitalinoSensor(settings, context),
        ["openbci-cyton"] = (settings, _) => new Cyton.CytonSensor(settings),
        ["text"] = (settings, _) => new Text.TextSensor(settings),
        ["mqtt"] = (settings, context) => new Text.MqttSensor(settings, context),
        ["mcp3008"] = (settings, context) => new Mcp.McpSensor(settings, context, bits: 10),
        ["mcp3208"] = (settings, context) => new Mcp.McpSensor(settings, context, bits: 12),
        ["ads1299"] = (settings, context) => new Ads1299.Ads1299Sensor(settings, context),
        ["icm42688"] = (settings, context) => new Icm42688.Icm42688Sensor(settings, context),
        ["adxl345"] = (settings, context) => new Adxl345.Adxl345Sensor(settings, context),
        ["replay"] = (settings, context) => new Recordings.ReplaySensor(settings, context),
        ["simulated"] = (settings, context) => new Simulation.SimulatedSensor(settings, context),
    };
}
