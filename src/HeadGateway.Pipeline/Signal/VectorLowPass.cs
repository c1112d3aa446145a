using System.Numerics;

namespace HeadGateway.Pipeline.Signal;

/// <summary>A second-order Butterworth low-pass for three axes. It starts as if its first input had always been there.</summary>
internal sealed class VectorLowPass
{
    private Biquad _x, _y, _z;
    private bool _isRunning;

    /// <summary>A cutoff that the rate does not allow is lowered.</summary>
    public VectorLowPass(double cutoffHz, double rateHz)
    {
        cutoffHz = Math.Min(cutoffHz, 0.4 * rateHz);
        _x = _y = _z = Biquad.LowPass(cutoffHz, rateHz);
        DelayS = Math.Sqrt(0.5) / (rateHz * Math.Tan(Math.PI * cutoffHz / rateHz));
    }

    /// <summary>How late slow changes come out.</summary>
    public double DelayS { get; }

    public void Reset() => _isRunning = false;

    public Vector3 Next(Vector3 input)
    {
        if (_isRunning)
        {
            return new Vector3((float)_x.Next(input.X), (float)_y.Next(input.Y), (float)_z.Next(input.Z));
        }

        _isRunning = true;
        return new Vector3((float)_x.Reset(input.X), (float)_y.Reset(input.Y), (float)_z.Reset(input.Z));
    }
}
