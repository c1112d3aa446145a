using System.Text.Json.Nodes;
using HeadGateway.Service.Configuration;
using HeadGateway.Service.Mqtt;

namespace HeadGateway.Service.HomeAssistant;

internal static class GatewayDevice
{
    public static string IdOf(GatewayConfig config) => $"headgateway_{config.Id}";

    public static Device Describe(GatewayConfig config, Topics topics)
    {
        var device = new Device(IdOf(config), config.Name, "Gateway", config.Id, topics, parentId: null);
        device.AddEntity("sensor", "backlog", "Backlog", new JsonObject
        {
            ["state_topic"] = topics.Backlog,
            ["unit_of_measurement"] = "events",
            ["state_class"] = "measurement",
            ["entity_category"] = "diagnostic",
        });
        return device;
    }
}
