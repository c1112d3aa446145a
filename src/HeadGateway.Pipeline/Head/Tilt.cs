using System.Numerics;

namespace HeadGateway.Pipeline.Head;

/// <summary>Positive pitch is looking up, and positive roll is leaning to the right.</summary>
internal readonly record struct Tilt(float PitchDeg, float RollDeg)
{
    /// <summary>From a vector of any length that points up, in the body frame.</summary>
    public static Tilt Of(Vector3 up) => new(
        float.RadiansToDegrees(MathF.Atan2(up.X, MathF.Sqrt((up.Y * up.Y) + (up.Z * up.Z)))),
        float.RadiansToDegrees(MathF.Atan2(up.Y, up.Z)));
}
