using System.Numerics;
using HeadGateway.Pipeline.Signal;

namespace HeadGateway.Pipeline.Tests.Signal;

public sealed class ResamplerTests
{
    [Theory]
    [InlineData(25, 25)]
    [InlineData(30, 30)]
    [InlineData(100, 100)]
    [InlineData(100, 97)]
    [InlineData(128, 128)]
    [InlineData(285.7, 285.7)]
    [InlineData(1000, 1000)]
    public void A_slow_wave_keeps_its_size_and_its_time_at_any_rate(double nominalHz, double trueHz)
    {
        List<(double TimeS, float Value)> outputs = Resample(nominalHz, trueHz, waveHz: 4);

        Assert.All(outputs, (output, i) => Assert.Equal(i / 50.0, output.TimeS, 1e-9));
        Assert.InRange(outputs[^1].TimeS, 9.6, 10);
        Assert.All(outputs[25..], output => Assert.Equal(Math.Sin(Math.Tau * 4 * output.TimeS), output.Value, 0.01));
    }

    [Theory]
    [InlineData(100, 28)]
    [InlineData(128, 48)]
    [InlineData(1000, 202)]
    public void What_the_new_rate_cannot_hold_does_not_fold_into_it(double rateHz, double waveHz) =>
        Assert.All(Resample(rateHz, rateHz, waveHz)[25..], output => Assert.InRange(output.Value, -0.01, 0.01));

    [Fact]
    public void A_signal_at_the_wanted_rate_passes_untouched() => Assert.Equal(
        Enumerable.Range(0, 495).Select(i => (i / 49.5, (float)Math.Sin(Math.Tau * 24 * (i / 49.5)))), Resample(49.5, 49.5, 24));

    private static List<(double TimeS, float Value)> Resample(double nominalHz, double trueHz, double waveHz)
    {
        var resampler = new Resampler(nominalHz, 50, 20.75);
        List<(double, float)> outputs = [];
        for (int i = 0; i < 10 * trueHz; i++)
        {
            resampler.Push(i / trueHz, new Vector3((float)Math.Sin(Math.Tau * waveHz * (i / trueHz))));
            while (resampler.TryRead(out double timeS, out Vector3 value))
            {
                outputs.Add((timeS, value.Y));
            }
        }

        return outputs;
    }
}
