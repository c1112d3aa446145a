using System.Numerics;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Head;

/// <summary>Where the head pointed at a time. Yaw is null without a gyroscope.</summary>
internal readonly record struct HeadPose(double TimeS, float? YawDeg, Tilt Tilt);

/// <summary>One way of following the head. It keeps a pose, and reports the motions that it finds.</summary>
internal abstract class HeadTracker
{
    public HeadPose Pose { get; protected set; }

    /// <summary>Which way is up, in the sensor's body frame.</summary>
    public Vector3 Up { get; protected set; } = Vector3.UnitZ;

    public virtual bool IsWalking => false;

    public abstract void Add(in Sample sample);

    /// <summary>Forgets the past samples, and any motion whose end was not seen.</summary>
    public abstract void Interrupt();

    /// <summary>The zero has changed, which is no motion. The heading at the next sample is yaw zero.</summary>
    public virtual void Recentre()
    {
    }
}
