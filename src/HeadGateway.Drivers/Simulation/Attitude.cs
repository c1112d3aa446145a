using System.Numerics;

namespace HeadGateway.Drivers.Simulation;

/// <summary>Yaw, pitch and roll in degrees, with their rates. Positive is to the right, up, and to the right.</summary>
internal readonly record struct Attitude(Vector3 Deg, Vector3 Dps)
{
    /// <summary>Which way is up, in the body's frame.</summary>
    public Vector3 Up => FromLevel(Vector3.UnitZ);

    /// <summary>What a gyroscope on the body reads.</summary>
    public Vector3 AngularRateDps
    {
        get
        {
            (float sinRoll, float cosRoll) = MathF.SinCos(float.DegreesToRadians(Deg.Z));
            return (-Dps.X * Up) - (Dps.Y * new Vector3(0, cosRoll, -sinRoll)) + (Dps.Z * Vector3.UnitX);
        }
    }

    public static Attitude Of(
        (double Value, double PerS) yaw, (double Value, double PerS) pitch, (double Value, double PerS) roll) =>
        new(
            new((float)yaw.Value, (float)pitch.Value, (float)roll.Value),
            new((float)yaw.PerS, (float)pitch.PerS, (float)roll.PerS));

    public static Attitude operator +(Attitude a, Attitude b) => new(a.Deg + b.Deg, a.Dps + b.Dps);

    public static Attitude operator *(Attitude attitude, float factor) => new(attitude.Deg * factor, attitude.Dps * factor);

    /// <summary>Turns a vector from the level frame that shares the body's heading into the body's frame.</summary>
    public Vector3 FromLevel(Vector3 level)
    {
        (float sinPitch, float cosPitch) = MathF.SinCos(float.DegreesToRadians(Deg.Y));
        (float sinRoll, float cosRoll) = MathF.SinCos(float.DegreesToRadians(Deg.Z));
        float vertical = (level.Z * cosPitch) - (level.X * sinPitch);
        return new Vector3(
            (level.X * cosPitch) + (level.Z * sinPitch),
            (level.Y * cosRoll) + (vertical * sinRoll),
            (vertical * cosRoll) - (level.Y * sinRoll));
    }
}
