using HeadGateway.Pipeline.Events;

namespace HeadGateway.Pipeline.Head.Gestures;

internal enum Gesture
{
    Nod,
    Shake,
    TiltLeft,
    TiltRight,
}

/// <summary>Sent once for a bout, as soon as it is recognised. It ends where the part seen by then does.</summary>
internal sealed record HeadGesture(Timing Timing, Gesture Gesture, double Confidence) : GatewayEvent(EventType, Timing)
{
    public const string EventType = "head.gesture";

    public override void WriteFields(FieldWriter fields)
    {
        fields.Name("gesture", Gesture);
        fields.Number("confidence", Confidence, 2);
    }
}

/// <summary>The gestures of a configured sequence were made, in order and in time.</summary>
internal sealed record HeadSequence(Timing Timing, string Sequence) : GatewayEvent(EventType, Timing)
{
    public const string EventType = "head.sequence";

    public override void WriteFields(FieldWriter fields) => fields.Text("sequence", Sequence);
}
