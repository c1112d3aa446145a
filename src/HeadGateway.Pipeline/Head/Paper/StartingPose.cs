using System.Numerics;

namespace HeadGateway.Pipeline.Head.Paper;

/// <summary>
/// Step 1: corrects samples for the tilt at which the wearer is first still. Until then, the mean of the first
/// second serves.
/// </summary>
internal sealed class StartingPose(double rateHz, bool levels)
{
    private const double StillSpreadG = 0.02;

    /// <summary>A first rest later than this is as likely to be over a book as looking ahead.</summary>
    private const int LastSecond = 10;

    private readonly int _perSecond = (int)Math.Round(rateHz);
    private Quaternion _rotation = Quaternion.Identity;
    private float _mgPerG = 1000;
    private Vector3 _sumG;
    private double _sumOfSquares;
    private int _count;
    private int _second;

    public Vector3 ToLevelMg(Vector3 accelerationG) => Vector3.Transform(accelerationG, _rotation) * _mgPerG;

    public void Observe(Vector3 accelerationG)
    {
        if (_second >= LastSecond)
        {
            return;
        }

        _sumG += accelerationG;
        _sumOfSquares += accelerationG.LengthSquared();
        Vector3 meanG = _sumG / ++_count;
        bool isStill = _count == _perSecond && (_sumOfSquares / _count) - meanG.LengthSquared() < StillSpreadG * StillSpreadG;
        if (_second == 0 || isStill)
        {
            Adopt(meanG);
        }

        if (_count == _perSecond)
        {
            (_sumG, _sumOfSquares, _count, _second) = (default, 0, 0, isStill ? LastSecond : _second + 1);
        }
    }

    private void Adopt(Vector3 gravityG)
    {
        // The level test has 4% to work with, and a cheap accelerometer's gain can be 3% off.
        _mgPerG = 1000 / Math.Clamp(gravityG.Length(), 0.9f, 1.1f);
        var halfway = new Quaternion(Vector3.Cross(gravityG, Vector3.UnitZ), gravityG.Length() + gravityG.Z);
        if (levels && halfway.LengthSquared() > 1e-6f)
        {
            _rotation = Quaternion.Normalize(halfway);
        }
    }
}
