using HeadGateway.Pipeline.Events;

namespace HeadGateway.Pipeline.Wear;

/// <summary>A sensor has been put on or laid down. The event spans the movement or the stillness that showed it.</summary>
internal sealed record WearChanged(Timing Timing, bool IsWorn) : GatewayEvent("wear.changed", Timing)
{
    public override void WriteFields(FieldWriter fields) => fields.Flag("worn", IsWorn);
}
