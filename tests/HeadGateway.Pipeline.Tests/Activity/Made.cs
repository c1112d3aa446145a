using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Tests.Activity;

/// <summary>Recordings that are made from a formula, or from another recording.</summary>
internal static class Made
{
    public static Recording From(SensorInfo sensor, double durationS, Func<double, Sample> at) => new("made", [sensor], receive =>
    {
        for (int i = 0; i < durationS * sensor.RateHz; i++)
        {
            receive(0, [at(i / sensor.RateHz) with { TimeS = i / sensor.RateHz }]);
        }
    });

    public static Recording Without(this Recording recording, double fromS, double toS) => recording with
    {
        Read = receive => recording.Read((sensor, samples) =>
            receive(sensor, Array.FindAll(samples.ToArray(), sample => sample.TimeS < fromS || sample.TimeS >= toS))),
    };
}
