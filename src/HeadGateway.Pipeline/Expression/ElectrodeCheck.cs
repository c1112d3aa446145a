using HeadGateway.Pipeline.Learning.Teaching;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Expression;

/// <summary>Finds the ways in which an electrode fails, each of which would otherwise look like a muscle at work.</summary>
internal sealed class ElectrodeCheck(SampleFormat format, double mostHumUv)
{
    public static readonly Obstacle Flat = new(
        "emg_flat", "the EMG signal is flat; check the amplifier's power and leads, and that the values are in microvolts");

    public static readonly Obstacle Railed = new(
        "emg_railed", "the EMG signal is at the converter's limit; press the electrodes on, or lower the gain");

    public static readonly Obstacle Hum = new(
        "emg_hum", "mains hum swamps the EMG signal; press on the electrodes and their reference, and check 'mains'");

    /// <summary>Skin at rest spans several microvolts in any tenth of a second.</summary>
    private const double FlatSpanUv = 1;

    /// <summary>A quiet signal also repeats its extremes, on a coarse converter.</summary>
    private const double LeastClippedSpanUv = 200;

    private const double ClippedShare = 0.1;

    /// <summary>In power. A hard clench has about a sixth as much in the notches as outside them.</summary>
    private const double SwampingRatio = 4;

    /// <summary>The envelope of a muscle varies by half its mean. That of a tone, such as the wrong mains, hardly does.</summary>
    private const double SteadiestEnvelope = 0.22;

    /// <param name="blocks">The newest blocks, oldest first.</param>
    /// <param name="isFull">Whether they are as many as a frame ever has.</param>
    public Obstacle? FindFault(ReadOnlySpan<EmgBlock> blocks, bool isFull)
    {
        ref readonly EmgBlock newest = ref blocks[^1];
        double spanUv = newest.HighestUv - newest.LowestUv;
        bool reachesRail = Math.Max(newest.HighestUv, -newest.LowestUv) >= 0.98 * format.EmgRangeUv;
        if (newest.Clipped > ClippedShare * newest.Count && (reachesRail || spanUv > LeastClippedSpanUv))
        {
            return Railed;
        }

        if (spanUv < FlatSpanUv)
        {
            return Flat;
        }

        bool isSwamped = newest.HumPower > Math.Max(mostHumUv * mostHumUv * newest.Count, SwampingRatio * newest.MusclePower);
        return isSwamped || (isFull && IsTone(EmgBlock.Sum(blocks))) ? Hum : null;
    }

    /// <summary>Whether hum has just come or gone. The notches then ring, which is no fault but no muscle either.</summary>
    public static bool IsRinging(ReadOnlySpan<EmgBlock> blocks)
    {
        ref readonly EmgBlock newest = ref blocks[^1];
        bool hasCome = newest.HumPower > SwampingRatio * Math.Max(newest.MusclePower, blocks[0].HumPower)
            && newest.HumPower > SwampingRatio * blocks[0].BandPower && blocks.Length > 3
            && blocks[^2].MusclePower + blocks[^3].MusclePower > 2 * SwampingRatio * blocks[0].MusclePower;
        bool hasGone = newest.MusclePower > 2 * newest.BandPower;
        return hasCome || hasGone;
    }

    private static bool IsTone(EmgBlock sum) =>
        sum.SquaredAmplitude / sum.Count < (1 + (SteadiestEnvelope * SteadiestEnvelope)) * sum.MeanAmplitudeUv * sum.MeanAmplitudeUv;
}
