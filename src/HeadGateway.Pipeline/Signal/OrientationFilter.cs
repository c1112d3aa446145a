using System.Numerics;

namespace HeadGateway.Pipeline.Signal;

/// <summary>
/// Orientation from an accelerometer and a gyroscope, by the idea of VQF (Laidig and Seel, 2023). The gyroscope alone
/// gives a frame that hardly turns. A body cannot keep accelerating, so the low-passed acceleration in that frame is
/// gravity. Nothing corrects the heading.
/// </summary>
internal sealed class OrientationFilter(double rateHz)
{
    /// <summary>Longer trusts the gyroscope more.</summary>
    private const double GravityTimeS = 3;

    private readonly VectorLowPass _gravity = new(Math.Sqrt(2) / (Math.Tau * GravityTimeS), rateHz);
    private readonly GyroscopeBias _bias = new(rateHz);
    private Quaternion _integrated = Quaternion.Identity;
    private Quaternion _levelling = Quaternion.Identity;
    private VectorMoments _firstG;

    /// <summary>From the sensor's frame to a level one, with z up.</summary>
    public Quaternion Rotation { get; private set; } = Quaternion.Identity;

    /// <summary>The newest angular rate, less the bias.</summary>
    public Vector3 RateDps { get; private set; }

    /// <summary>Finds gravity afresh, as after a gap.</summary>
    public void Reset()
    {
        _firstG = default;
        _bias.Interrupt();
    }

    public void Add(Vector3 accelerationG, Vector3 rateDps, float stepS)
    {
        _bias.Add(accelerationG, rateDps);
        RateDps = rateDps - _bias.Dps;
        _integrated = Rotations.Renormalise(_integrated * Rotations.About(Vector3.DegreesToRadians(RateDps) * stepS));

        Vector3 steadyG = Vector3.Transform(accelerationG, _integrated);
        if (_firstG.Count < GravityTimeS * rateHz)
        {
            // Until the filter has had its time, the mean of all so far is the best estimate.
            _firstG.Add(steadyG);
            _gravity.Reset();
            steadyG = _firstG.Mean;
        }

        Vector3 gravityG = Vector3.Transform(_gravity.Next(steadyG), _levelling);
        _levelling = Rotations.Renormalise(Rotations.Levelling(gravityG) * _levelling);
        Rotation = _levelling * _integrated;
    }
}
