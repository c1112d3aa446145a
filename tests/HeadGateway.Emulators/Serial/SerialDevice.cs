using System.Text;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Emulators.Serial;

/// <summary>The firmware of a device with a serial protocol. Its link calls it from one thread.</summary>
internal abstract class SerialDevice(Sampler sampler)
{
    private readonly List<byte> _outgoing = [];

    public Sampler Sampler => sampler;

    public int Baud { get; protected set; } = 115_200;

    /// <summary>Makes it send nothing at all, as after a crash of its firmware.</summary>
    public bool IsMute { get; set; }

    public virtual void PowerOn() => sampler.Stop();

    public abstract void Receive(byte value);

    /// <summary>All that it has to send by now.</summary>
    public byte[] Transmit()
    {
        foreach (Sample sample in sampler.Due())
        {
            Send(Encode(sample));
        }

        byte[] bytes = IsMute ? [] : [.. _outgoing];
        _outgoing.Clear();
        return bytes;
    }

    protected abstract byte[] Encode(Sample sample);

    protected void Send(byte[] bytes) => _outgoing.AddRange(bytes);

    protected void Send(string text) => Send(Encoding.ASCII.GetBytes(text));
}
