using System.Numerics;

namespace HeadGateway.Pipeline.Expression;

/// <summary>Sums over a tenth of a second of EMG. Every feature and quality check is made of a few of these.</summary>
internal struct EmgBlock
{
    public const double LengthS = 0.1;

    public int Count;

    /// <summary>The size of the analytic signal.</summary>
    public double AmplitudeUv;
    public double SquaredAmplitude;

    /// <summary>The size of the angle between successive points of the analytic signal.</summary>
    public double PhaseStepRad;

    /// <summary>z[n]·conj(z[n−1]), whose angle is the phase step weighted by power.</summary>
    public Complex Rotation;
    public int ZeroCrossings;

    // The squares of what the notches leave of the band-passed signal, and of what they take out.
    public double MusclePower;
    public double HumPower;

    /// <summary>The largest square that the notches leave.</summary>
    public double PeakPower;

    // Of the raw signal, which runs ahead of the analytic one by the Hilbert filter's delay.
    public float LowestUv;
    public float HighestUv;

    // The squares of the raw signal's changes from sample to sample: their sum, and the largest.
    public double ChangePower;
    public double PeakChangePower;

    /// <summary>Samples at the converter's limit, or that repeat the block's highest or lowest so far.</summary>
    public int Clipped;

    public readonly double MeanAmplitudeUv => AmplitudeUv / Count;

    /// <summary>Adds up the fields that are sums over the filtered signal.</summary>
    public static EmgBlock Sum(ReadOnlySpan<EmgBlock> blocks)
    {
        EmgBlock sum = default;
        foreach (ref readonly EmgBlock block in blocks)
        {
            sum.Count += block.Count;
            sum.AmplitudeUv += block.AmplitudeUv;
            sum.SquaredAmplitude += block.SquaredAmplitude;
            sum.PhaseStepRad += block.PhaseStepRad;
            sum.Rotation += block.Rotation;
            sum.ZeroCrossings += block.ZeroCrossings;
            sum.MusclePower += block.MusclePower;
            sum.HumPower += block.HumPower;
        }

        return sum;
    }
}
