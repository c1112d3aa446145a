using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HeadGateway.Pipeline.Signal;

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
    public static Tilt Of(Vector3 up) => WithHeading(up, Vector3.UnitX).Tilt;

    /// <summary>Also how far to the right a vector in a level frame points, since three angles cost no more than one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Tilt Tilt, float HeadingDeg) WithHeading(Vector3 up, Vector3 forward)
    {
        var opposite = Vector128.Create(up.X, up.Y, -forward.Y, 0);
        var adjacent = Vector128.Create(MathF.Sqrt((up.Y * up.Y) + (up.Z * up.Z)), up.Z, forward.X, 1);
        Vector<float> anglesDeg = Vectors.Atan2(opposite.AsVector(), adjacent.AsVector()) * (180 / MathF.PI);
        return (new Tilt(anglesDeg[0], anglesDeg[1]), anglesDeg[2]);
    }
}
