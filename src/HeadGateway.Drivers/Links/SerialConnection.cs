using System.IO.Ports;
using System.Runtime.CompilerServices;

namespace HeadGateway.Drivers.Links;

/// <summary>A serial port at 8N1.</summary>
internal sealed class SerialConnection : Connection
{
    private const int PermissionDenied = 13;
    private const int Busy = 16;

    private static readonly TimeSpan WriteTime = TimeSpan.FromSeconds(2);

    private readonly byte[] _buffer = new byte[4096];
    private readonly SerialPort _port;
    private readonly Stream _stream;

    private SerialConnection(SerialPort port) => (_port, _stream) = (port, port.BaseStream);

    public int Baud
    {
        get => _port.BaudRate;
        set
        {
            try
            {
                _port.BaudRate = value;
            }
            catch (Exception error) when (IsLoss(error) || error is ArgumentException)
            {
                throw Lost(error);
            }
        }
    }

    public static SerialConnection Open(string path, int baud)
    {
        var port = new SerialPort(path, baud);
        try
        {
            port.Open();
            RaiseControlLines(port);
            return new SerialConnection(port);
        }
        catch (Exception error) when (IsLoss(error) || error is ArgumentException)
        {
            port.Dispose();

            // Every failure to open is reported as denied access. The inner exception has the real cause.
            Exception cause = error.GetBaseException();
            throw cause.HResult switch
            {
                PermissionDenied => SensorException.NoPermission(path, "dialout", error),
                Busy => new SensorException("busy", $"{path} is in use; stop the other program, such as ModemManager", error),
                _ when !Path.Exists(FinalTarget(path)) =>
                    SensorException.Unreachable($"{path} does not exist; plug it in, or find it with 'headgateway scan'", error),
                _ => SensorException.Unreachable(
                    $"{path} cannot be opened as a serial port at {baud} baud ({cause.Message}); check 'port' and 'baud'", error),
            };
        }
    }

    public override async Task WriteAsync(byte[] bytes, CancellationToken cancel)
    {
        try
        {
            // A write to an unplugged port can wait for ever.
            await _stream.WriteAsync(bytes, cancel).AsTask().WaitAsync(WriteTime, cancel);
        }
        catch (Exception error) when (IsLoss(error))
        {
            throw Lost(error);
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    protected override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancel)
    {
        try
        {
            return await _stream.ReadAsync(_buffer, cancel) is > 0 and var count ? _buffer.AsMemory(0, count) : throw Lost(null);
        }
        catch (Exception error) when (IsLoss(error) || (error is OperationCanceledException && !cancel.IsCancellationRequested))
        {
            throw Lost(error);
        }
    }

    protected override Task CloseAsync()
    {
        try
        {
            // The stream goes first: after an unplug, the port's own Dispose hangs in flushing it.
            _stream.Dispose();
            _port.Dispose();
        }
        catch (Exception error) when (IsLoss(error))
        {
            // The device has gone already.
        }

        return Task.CompletedTask;
    }

    /// <summary>Boards with native USB send nothing until they see a terminal.</summary>
    private static void RaiseControlLines(SerialPort port)
    {
        try
        {
            port.DtrEnable = true;
            port.RtsEnable = true;
        }
        catch (IOException)
        {
            // This port has no such lines.
        }
    }

    private static string? FinalTarget(string path) =>
        new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName;

    private static bool IsLoss(Exception error) =>
        error is IOException or InvalidOperationException or UnauthorizedAccessException or TimeoutException;

    private SensorException Lost(Exception? cause) =>
        SensorException.Unreachable($"{_port.PortName} has gone; check the cable and the power supply", cause);
}
