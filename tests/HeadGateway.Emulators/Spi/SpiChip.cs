using System.Device.Spi;

namespace HeadGateway.Emulators.Spi;

/// <summary>A chip on a bus of its own. One transfer is all that passes while its chip select is low.</summary>
internal abstract class SpiChip(Sampler sampler, SpiMode mode, int fastestClockHz) : SpiDevice, IPluggable
{
    private SpiConnectionSettings? _settings;
    private bool _isOn;
    private int _holdUpMs;

    public override SpiConnectionSettings ConnectionSettings => _settings!;

    public Sampler Sampler => sampler;

    /// <summary>What the host reads while nothing drives the line.</summary>
    public byte IdleLevel { get; init; }

    protected Lock Gate { get; } = new();

    public SpiDevice Open(SpiConnectionSettings settings)
    {
        if (settings.Mode != mode || settings.ClockFrequency > fastestClockHz)
        {
            sampler.Fault($"{settings.Mode} at {settings.ClockFrequency} Hz is not for this chip");
        }

        _settings = settings;
        return this;
    }

    public void Plug()
    {
        lock (Gate)
        {
            Reset();
            _isOn = true;
        }
    }

    public void Unplug()
    {
        lock (Gate)
        {
            sampler.Stop();
            _isOn = false;
        }
    }

    /// <summary>Makes the host's next transfer wait, as a busy machine would, while the chip goes on.</summary>
    public void HoldUpHost(TimeSpan duration) => Volatile.Write(ref _holdUpMs, (int)duration.TotalMilliseconds);

    public override void Read(Span<byte> buffer) => TransferFullDuplex(new byte[buffer.Length], buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => TransferFullDuplex(buffer, new byte[buffer.Length]);

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(readBuffer.Length, writeBuffer.Length);
        if (Interlocked.Exchange(ref _holdUpMs, 0) is > 0 and var holdUpMs)
        {
            Thread.Sleep(holdUpMs);
        }

        lock (Gate)
        {
            readBuffer.Fill(IdleLevel);
            if (_isOn)
            {
                Transfer(writeBuffer, readBuffer);
            }
        }
    }

    protected abstract void Reset();

    protected abstract void Transfer(ReadOnlySpan<byte> request, Span<byte> reply);
}
