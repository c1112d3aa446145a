using System.Numerics;
using System.Runtime.CompilerServices;

namespace HeadGateway.Pipeline.Signal;

/// <summary>The mean and spread of some vectors. Assign <c>default</c> to start again.</summary>
internal struct VectorMoments
{
    // Sums are taken from the first value, or gravity would leave single precision no digits for a tremor.
    // They have four lanes, because three are slow to store and load.
    private Vector4 _first;
    private Vector4 _sum;
    private Vector4 _sumOfSquares;

    public int Count { get; private set; }

    public readonly Vector3 Mean => (_first + (_sum / Count)).AsVector3();

    /// <summary>The root mean square distance from the mean.</summary>
    public readonly float Spread => MathF.Sqrt(Math.Max(0, Vector4.Sum(_sumOfSquares - (_sum * _sum / Count)) / Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector3 value)
    {
        if (Count++ == 0)
        {
            _first = value.AsVector4();
        }

        Vector4 offset = value.AsVector4() - _first;
        _sum += offset;
        _sumOfSquares += offset * offset;
    }
}
