using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Head.Gestures;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Head.Commands;

/// <summary>Something that a command started and that waits for the wearer. It ends in exactly one result.</summary>
internal abstract class HeadProcedure(AnalysisContext context, string command, double startS)
{
    public string Command => command;

    public bool IsOver { get; private set; }

    protected AnalysisContext Context => context;

    protected double StartS => startS;

    public abstract void Add(in Sample sample);

    /// <summary>Returns true for a gesture that was meant for this procedure, and so for nothing else.</summary>
    public virtual bool Takes(HeadGesture gesture) => false;

    public virtual void Abandon(double timeS, string reason) => End(timeS, false, reason);

    protected void Prompt(double timeS, string message, double durationS) =>
        context.Emit(new ProcedurePrompt(Timing.At(timeS), command, message, durationS));

    protected void End(double timeS, bool ok, string message)
    {
        IsOver = true;
        context.Emit(new ProcedureResult(new Timing(startS, timeS, timeS), command, ok, message));
    }
}
