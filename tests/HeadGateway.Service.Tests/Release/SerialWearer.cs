using HeadGateway.Drivers.Simulation;
using HeadGateway.Emulators;
using HeadGateway.Emulators.Serial;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Release;

/// <summary>An emulated WitMotion module on a pseudo-terminal, worn by someone who turns to and fro by 50°.</summary>
internal sealed class SerialWearer : IDisposable
{
    private readonly PseudoTerminal _terminal;

    public SerialWearer()
    {
        _terminal = Bench.Own(new PseudoTerminal(new WitMotionModule(Bench.Sampler, hasLongFrames: false)));
        _terminal.Plug();
    }

    public Bench Bench { get; } = new(new Wearer(
        [.. Enumerable.Repeat<string[]>(["rest 1s", "turn right 50", "rest 1s", "turn left 50"], 200).SelectMany(step => step)]));

    public string Port => new FileInfo(_terminal.Port).LinkTarget!;

    public string Yaml => TestGateway.Wearer($"driver: witmotion-serial, port: {Port}");

    public static Task SeeATurnAsync(Subscriber subscriber) => subscriber.WaitForAsync(
        "wearer/event/head.motion",
        motion => motion.Json.Text("axis") == "yaw" && Math.Abs(Math.Abs(motion.Json.Number("change_deg")) - 50) < 5);

    public void Dispose() => Bench.Dispose();
}
