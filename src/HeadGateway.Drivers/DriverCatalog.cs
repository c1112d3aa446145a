using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Drivers;

/// <summary>Every driver, by the name that configuration uses. Each reads its own keys from the sensor's settings.</summary>
internal static class DriverCatalog
{
    public static readonly OrderedDictionary<string, Func<Settings, DriverContext, Sensor>> Drivers = new()
    {
        ["replay"] = (settings, context) => new Recordings.ReplaySensor(settings, context),
        ["simulated"] = (settings, context) => new Simulation.SimulatedSensor(settings, context),
    };
}
