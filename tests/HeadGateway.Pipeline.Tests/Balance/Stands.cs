using System.Numerics;
using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Samples;
using HeadGateway.Pipeline.Tests.Activity;
using MathNet.Numerics.Distributions;

namespace HeadGateway.Pipeline.Tests.Balance;

/// <summary>White noise at multiples of the level of the paper's sensor, which stands in for sway of a known size.</summary>
internal static class Stands
{
    /// <summary>The paper's sensor alone gives this ATLxy.</summary>
    public const double UnitAtlXy = 148;

    public static Sample Noise(Random random, double level)
    {
        Vector3 White() => (float)level * new Vector3(Next(), Next(), Next());
        float Next() => (float)Normal.Sample(random, 0, 1);
        return new Sample
        {
            AccelerationG = Vector3.UnitZ + (White() * new Vector3(0.0008f, 0.0009f, 0.0009f)),
            AngularRateDps = new Vector3(1, -2, 0.5f) + (White() * 0.05f),
        };
    }

    /// <summary>The slow turning that tells a head from a desk. It adds nothing to the accelerometer's measures.</summary>
    public static Sample Worn(Sample noise, double timeS) =>
        noise with { AngularRateDps = noise.AngularRateDps + new Vector3(3 * (float)Math.Sin(3 * timeS), 0, 0) };

    public static Recording OnDesk(double durationS, double level, double rateHz)
    {
        var random = new Random(1);
        return Made.From(Pipelines.Sensor(Placement.Head, rateHz: rateHz), durationS, _ => Noise(random, level));
    }

    public static Recording Record(double durationS, Func<double, double> levelAt, Signals signals = Pipelines.Imu)
    {
        var random = new Random(1);
        return Made.From(Pipelines.Sensor(Placement.Head, signals), durationS, timeS =>
            Worn(Noise(random, levelAt(timeS)), timeS) with { HeartRateBpm = timeS < 20 ? 100 : 70 });
    }
}
