using System.Numerics;

namespace HeadGateway.Pipeline.Signal;

/// <summary>The mean and spread of some vectors. Assign <c>default</c> to start again.</summary>
internal struct VectorMoments
{
    // Sums are taken from the first value, or gravity would leave single precision no digits for a tremor.
    private Vector3 _first;
    private Vector3 _sum;
    private float _sumOfSquares;

    public int Count { get; private set; }

    public readonly Vector3 Mean => _first + (_sum / Count);

    /// <summary>The root mean square distance from the mean.</summary>
    public readonly float Spread => MathF.Sqrt(Math.Max(0, (_sumOfSquares / Count) - (_sum / Count).LengthSquared()));

    public void Add(Vector3 value)
    {
        if (Count++ == 0)
        {
            _first = value;
        }

        _sum += value - _first;
        _sumOfSquares += (value - _first).LengthSquared();
    }
}
