using HeadGateway.Pipeline.Events;

namespace HeadGateway.Service;

/// <summary>An event of the daemon's own that is no more than a few texts.</summary>
internal sealed record Notice(string Type, double TimeS, Keeping Keeping, params (string Name, string? Text)[] Fields)
    : GatewayEvent(Type, Timing.At(TimeS), Keeping)
{
    public override void WriteFields(FieldWriter fields)
    {
        foreach ((string name, string? text) in Fields)
        {
            fields.Text(name, text);
        }
    }
}
