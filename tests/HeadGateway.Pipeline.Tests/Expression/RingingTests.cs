using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Tests.Learning;

namespace HeadGateway.Pipeline.Tests.Expression;

public sealed class RingingTests
{
    /// <summary>The range of a Cyton at its usual gain.</summary>
    private const float RailUv = 187_500;

    [Theory]
    [InlineData(250, 3000)]
    [InlineData(500, 3000)]
    [InlineData(250, RailUv)]
    [InlineData(1000, RailUv)]
    public void A_pop_is_no_clench_at_any_rate_or_size(double rateHz, float stepUv) =>
        AssertOnlyTheRealClenchIsFound(rateHz, (sinceS, uv) => sinceS < 0 ? uv : uv + stepUv);

    [Theory]
    [InlineData(250)]
    [InlineData(1000)]
    public void Coming_back_from_a_distant_rail_is_no_clench(double rateHz) =>
        AssertOnlyTheRealClenchIsFound(rateHz, (sinceS, uv) => sinceS is >= 0 and < 3 ? RailUv : uv);

    private static void AssertOnlyTheRealClenchIsFound(double rateHz, Func<double, float, float> spoil)
    {
        Recording sound = FaceRecording.Record(["rest 11s", "clench 1s", "rest 2s"], sensors: FaceRecording.Electrode(rateHz));
        for (double startS = 4; startS < 4.1; startS += 0.017)
        {
            Recording spoilt = sound.Alter((_, sample) => sample with { EmgUv = spoil(sample.TimeS - startS, sample.EmgUv) });

            Assert.Equal(
                ["neutral", "unknown", "neutral", "clench", "neutral", "unknown"],
                spoilt.Events<LabelChanged>().Select(change => change.Label));
        }
    }
}
