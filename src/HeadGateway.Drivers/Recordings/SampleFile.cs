using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Recordings;

/// <summary>A file of samples, whose sensors share their times. Opening it reads only its start; samples are streamed.</summary>
internal abstract class SampleFile
{
    /// <summary>The id is empty in a file of one sensor.</summary>
    public IReadOnlyList<(string Id, SampleFormat Format)> Sensors { get; protected init; } = [];

    /// <summary>The time of the first sample.</summary>
    public double StartS { get; protected init; }

    /// <summary>What was taken off the file's dates or times of day, so that they start at zero.</summary>
    public double OriginS { get; protected init; }

    /// <summary>Says how to get at a signal that was left out because it could be in several columns.</summary>
    public string? OpenChoice { get; protected init; }

    public static SampleFile Open(string path, ReadingHints hints) =>
        NotificationLog.IsOne(path)
            ? new NotificationLog(path, hints)
            : PairedFiles.Join(path, new TableFile(path, hints), hints);

    /// <summary>
    /// Row by row, one sample for each of these indices into <see cref="Sensors"/>. One that is not finite marks a gap.
    /// </summary>
    public abstract IEnumerable<Sample> Read(int[] sensors);

    /// <summary>The same, up to <paramref name="length"/> at a time. A block is valid until the next.</summary>
    public virtual IEnumerable<ReadOnlyMemory<Sample>> Blocks(int[] sensors, int length) => Read(sensors).InBlocks(length);
}
