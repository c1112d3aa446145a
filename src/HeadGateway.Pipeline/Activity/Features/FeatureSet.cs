using System.Numerics;
using HeadGateway.Pipeline.Analyses;

namespace HeadGateway.Pipeline.Activity.Features;

/// <summary>One method's description of a window. It works in buffers of its own, so each run needs one.</summary>
internal abstract class FeatureSet
{
    /// <summary>Of the window that was last described.</summary>
    public StepRhythm Rhythm { get; } = new();

    public abstract int Count { get; }

    /// <summary>The names of the first features, which a frame shows.</summary>
    public abstract IReadOnlyList<string> Shown { get; }

    /// <summary>How many decimals a frame gives them.</summary>
    public abstract int Decimals { get; }

    public static FeatureSet Of(Method method) => method == Method.Paper ? new PaperFeatures() : new GaitFeatures();

    /// <summary>The result holds until the next call.</summary>
    public ReadOnlySpan<double> Describe(ReadOnlySpan<Vector3> window)
    {
        Rhythm.Measure(window);
        return Extract(window);
    }

    protected abstract ReadOnlySpan<double> Extract(ReadOnlySpan<Vector3> window);
}
