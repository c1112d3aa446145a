using System.Numerics;

namespace HeadGateway.Pipeline.Posture;

/// <summary>The tilt of one sensor on the back. Positive is leaning forward, and to the right.</summary>
internal readonly record struct BackAngles(double SagittalDeg, double FrontalDeg)
{
    /// <summary>The paper's φ2 and φ1, from a vector of any length that points up in the body frame.</summary>
    public static BackAngles Of(Vector3 up) => new(
        double.RadiansToDegrees(Math.Atan2(-up.X, double.Hypot(up.Y, up.Z))), double.RadiansToDegrees(Math.Atan2(up.Y, up.Z)));

    public static BackAngles Mean(IEnumerable<BackAngles> all) =>
        Of(all.Aggregate(Vector3.Zero, (sum, angles) => sum + angles.ToUp()));

    /// <summary>The unit vector that points up in the body frame.</summary>
    public Vector3 ToUp()
    {
        (double sinSagittal, double cosSagittal) = double.SinCosPi(SagittalDeg / 180);
        (double sinFrontal, double cosFrontal) = double.SinCosPi(FrontalDeg / 180);
        return new Vector3((float)-sinSagittal, (float)(cosSagittal * sinFrontal), (float)(cosSagittal * cosFrontal));
    }

    public double DegreesFrom(BackAngles other) =>
        double.RadiansToDegrees(2 * Math.Asin(Math.Min(1, Vector3.Distance(ToUp(), other.ToUp()) / 2)));

    /// <summary>The paper's θ2 and θ1: only the frontal angle is taken from upright.</summary>
    public BackAngles ByThePaper(BackAngles upright) =>
        this with { FrontalDeg = Math.IEEERemainder(FrontalDeg - upright.FrontalDeg, 360) };

    /// <summary>
    /// The lean away from upright in both planes. The frontal angle here is the one out of the sagittal plane: the
    /// paper's grows without bound as a sensor nears the horizontal, which one on a slouched neck does.
    /// </summary>
    public BackAngles LeanFrom(BackAngles upright)
    {
        Vector3 up = ByThePaper(upright).ToUp();
        return new BackAngles(
            double.RadiansToDegrees(Math.Atan2(-up.X, up.Z)) - upright.SagittalDeg, double.RadiansToDegrees(Math.Asin(up.Y)));
    }

    public BackAngles Rounded() => new(Math.Round(SagittalDeg, 2), Math.Round(FrontalDeg, 2));

    public bool IsSound() => Math.Abs(SagittalDeg) <= 90 && Math.Abs(FrontalDeg) <= 180;
}
