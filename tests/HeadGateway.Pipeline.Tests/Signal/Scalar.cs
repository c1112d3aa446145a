using System.Numerics;
using HeadGateway.Pipeline.Signal;

namespace HeadGateway.Pipeline.Tests.Signal;

/// <summary>The textbook forms, one number at a time and in double precision, that the vector code is held against.</summary>
internal static class Scalar
{
    public static double[] Filter(IEnumerable<double> signal, params Biquad[] sections) =>
        sections.Aggregate(signal.ToArray(), (x, section) =>
        {
            double[] y = new double[x.Length];
            for (int n = 0; n < x.Length; n++)
            {
                y[n] = (section.B0 * x[n]) + (section.B1 * At(x, n - 1)) + (section.B2 * At(x, n - 2))
                    - (section.A1 * At(y, n - 1)) - (section.A2 * At(y, n - 2));
            }

            return y;
        });

    /// <summary>By a Hamming-windowed Hilbert filter, <paramref name="delay"/> samples late.</summary>
    public static Complex[] Analytic(double[] x, int delay)
    {
        double Tap(int k) => k % 2 == 0 ? 0 : 2 / (Math.PI * k) * (0.54 + (0.46 * Math.Cos(Math.PI * k / delay)));
        double Quadrature(int n) => Enumerable.Range(-delay, (2 * delay) + 1).Sum(k => Tap(k) * At(x, n - k));
        return [.. Enumerable.Range(-delay, x.Length).Select(n => new Complex(At(x, n), Quadrature(n)))];
    }

    /// <summary>Uniform noise within ±<paramref name="size"/>, the same on every run.</summary>
    public static float[] Noise(int length, double size, double offset = 0)
    {
        var random = new Random(length);
        return [.. Enumerable.Range(0, length).Select(_ => (float)(offset + (size * ((2 * random.NextDouble()) - 1))))];
    }

    private static double At(double[] signal, int index) => index < 0 ? 0 : signal[index];
}
