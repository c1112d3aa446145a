using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers;

/// <summary>A source of samples: a device, a recording or the simulated wearer. Constructing one touches no device.</summary>
internal abstract class Sensor
{
    public abstract SampleFormat Format { get; }

    /// <summary>False for a source that can wait for the analyses, and that comes to an end.</summary>
    public virtual bool IsLive => true;

    /// <summary>
    /// One connection: opens the device, and writes its samples in its own axes until cancelled.
    /// Returning means that there will never be more. Retrying is the supervisor's job.
    /// </summary>
    /// <exception cref="SensorException">The device cannot be reached, or was lost.</exception>
    public abstract Task RunAsync(SensorOutput output, CancellationToken cancel);
}

/// <summary>A sensor is out of reach. The reason is a snake-case word for programs, and the message names the likely fix.</summary>
internal sealed class SensorException(string reason, string message, Exception? cause = null) : Exception(message, cause)
{
    public string Reason => reason;
}
