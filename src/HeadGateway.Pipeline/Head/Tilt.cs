using System.Numerics;

namespace HeadGateway.Pipeline.Head;

/// <summary>Positive pitch is looking up, and positive roll is leaning to the right.</summary>
internal readonly record struct Tilt(float PitchDeg, float RollDeg)
{
    /// <summary>The unit vector that points up, in the body frame.</summary>
    public Vector3 Up
    {
        get
        {
            (float sinPitch, float cosPitch) = MathF.SinCos(float.DegreesToRadians(PitchDeg));
            (float sinRoll, float cosRoll) = MathF.SinCos(float.DegreesToRadians(RollDeg));
            return new Vector3(sinPitch, cosPitch * sinRoll, cosPitch * cosRoll);
        }
    }

    /// <summary>From a vector of any length that points up, in the body frame.</summary>
    public static Tilt Of(Vector3 up) => new(
        float.RadiansToDegrees(MathF.Atan2(up.X, MathF.Sqrt((up.Y * up.Y) + (up.Z * up.Z)))),
        float.RadiansToDegrees(MathF.Atan2(up.Y, up.Z)));
}
