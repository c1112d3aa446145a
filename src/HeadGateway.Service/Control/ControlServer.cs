using System.Net.Sockets;
using System.Threading.Channels;
using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Events;
using HeadGateway.Service.Storage;

namespace HeadGateway.Service.Control;

/// <summary>Answers a parsed request. Lines for <paramref name="send"/> go to the client ahead of the final reply.</summary>
internal delegate Task RequestHandler(Request request, Action<byte[]> send, CancellationToken gone);

/// <summary>Serves the control socket. Each client has a queue of its own, so a stuck one holds up nothing.</summary>
internal sealed class ControlServer : IDisposable
{
    private const int MostQueuedLines = 4096;
    private const int MostClients = 64;
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private readonly string _path;
    private readonly Socket _listener;
    private readonly RequestHandler _handle;
    private int _clients;

    /// <summary>The caller holds the folder, so a socket that is already there is a dead daemon's.</summary>
    public ControlServer(DataFolder folder, RequestHandler handle)
    {
        (_path, _handle) = (folder.PathOf(DataFolder.SocketName), handle);
        File.Delete(_path);
        try
        {
            _listener = ControlSocket.Open(folder.Path, (socket, address) => socket.Bind(address));
        }
        catch (SocketException error)
        {
            throw new FailureException($"the control socket {_path} cannot be made: {error.Message}", error);
        }

        File.SetUnixFileMode(_path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite);
        _listener.Listen();
    }

    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            try
            {
                _ = ServeAsync(await _listener.AcceptAsync(stop), stop);
            }
            catch (SocketException)
            {
                // Out of descriptors, or a client that left at once.
                await Task.Delay(100, stop);
            }
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        File.Delete(_path);
    }

    private static async Task<ReadOnlyMemory<byte>> ReadLineAsync(NetworkStream stream, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(LongestSilence);
        byte[] line = new byte[Request.MostBytes + 1];
        int length = 0;
        while (length < line.Length && (length == 0 || line[length - 1] != '\n')
            && await stream.ReadAsync(line.AsMemory(length), deadline.Token) is > 0 and var count)
        {
            length += count;
        }

        return line.AsMemory(0, length);
    }

    private async Task ServeAsync(Socket client, CancellationToken stop)
    {
        await using var stream = new NetworkStream(client, ownsSocket: true);
        using var gone = CancellationTokenSource.CreateLinkedTokenSource(stop);
        try
        {
            if (Interlocked.Increment(ref _clients) <= MostClients)
            {
                var lines = Channel.CreateBounded<byte[]>(MostQueuedLines);
                _ = AnswerAsync(await ReadLineAsync(stream, stop), lines.Writer, gone.Token);
                await foreach (byte[] line in lines.Reader.ReadAllAsync(stop))
                {
                    await stream.WriteAsync(line, stop);
                }
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The client has left, or the daemon is stopping.
        }
        finally
        {
            Interlocked.Decrement(ref _clients);
            await gone.CancelAsync();
        }
    }

    private async Task AnswerAsync(ReadOnlyMemory<byte> line, ChannelWriter<byte[]> lines, CancellationToken gone)
    {
        // A client that falls behind is cut off. It sees no final reply, so it knows that it has missed something.
        void Send(byte[] json) => _ = lines.TryWrite([.. json, (byte)'\n']) || lines.TryComplete();
        void Reply(byte[] reply, bool isDone)
        {
            if (isDone)
            {
                Send([(byte)ControlSocket.ReplyMark, .. reply]);
                lines.TryComplete();
            }
        }

        var request = new Request(Reply) { Prompted = prompt => Send(JsonLine.Of(json => prompt.WriteTo(new FieldWriter(json)))) };
        try
        {
            request.Parse(line);
            await _handle(request, Send, gone);
        }
        catch (InputException error)
        {
            request.Refuse(error.Message);
        }
        catch (Exception error)
        {
            request.Fail(error.Message);
        }
    }
}
