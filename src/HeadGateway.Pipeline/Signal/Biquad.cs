namespace HeadGateway.Pipeline.Signal;

/// <summary>
/// A second-order IIR section, designed by the bilinear transform. It holds state: keep it in a field or an array.
/// </summary>
internal struct Biquad
{
    /// <summary>The quality of a second-order Butterworth filter.</summary>
    public const double FlatQuality = 0.7071067811865476;

    private readonly double _b0, _b1, _b2, _a1, _a2;
    private double _state1, _state2;

    private Biquad(double hz, double rateHz, double quality, Func<double, (double B0, double B1, double B2)> numeratorOfCos)
    {
        (double sin, double cos) = Math.SinCos(Math.Tau * hz / rateHz);
        double damping = sin / (2 * quality);
        double a0 = 1 + damping;
        (double b0, double b1, double b2) = numeratorOfCos(cos);
        (_b0, _b1, _b2, _a1, _a2) = (b0 / a0, b1 / a0, b2 / a0, -2 * cos / a0, (1 - damping) / a0);
    }

    public static Biquad LowPass(double cutoffHz, double rateHz, double quality = FlatQuality) =>
        new(cutoffHz, rateHz, quality, cos => ((1 - cos) / 2, 1 - cos, (1 - cos) / 2));

    public static Biquad HighPass(double cutoffHz, double rateHz, double quality = FlatQuality) =>
        new(cutoffHz, rateHz, quality, cos => ((1 + cos) / 2, -1 - cos, (1 + cos) / 2));

    public static Biquad Notch(double centreHz, double rateHz, double quality) =>
        new(centreHz, rateHz, quality, cos => (1, -2 * cos, 1));

    /// <summary>
    /// Starts again, as if the input had always been <paramref name="input"/>, and returns the output for that.
    /// </summary>
    public double Reset(double input)
    {
        double output = input * (_b0 + _b1 + _b2) / (1 + _a1 + _a2);
        _state1 = output - (_b0 * input);
        _state2 = (_b2 * input) - (_a2 * output);
        return output;
    }

    public double Next(double input)
    {
        double output = (_b0 * input) + _state1;
        _state1 = (_b1 * input) - (_a1 * output) + _state2;
        _state2 = (_b2 * input) - (_a2 * output);
        return output;
    }
}
