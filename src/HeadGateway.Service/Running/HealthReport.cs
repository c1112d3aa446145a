using System.Reflection;
using System.Text.Json;
using HeadGateway.Pipeline.Events;
using HeadGateway.Service.Storage;
using HeadGateway.Service.Subjects;

namespace HeadGateway.Service.Running;

/// <summary>The gateway's counters, for the <c>health</c> topic and for <c>status</c>.</summary>
internal sealed class HealthReport(GatewayParts parts, IReadOnlyList<Subject> subjects)
{
    public static readonly string Version =
        typeof(HealthReport).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public byte[] ToJson(bool withStates) => JsonLine.Of(json =>
    {
        var fields = new FieldWriter(json);
        StoreHeader store = parts.Store.Header;
        fields.Text("gateway", parts.Config.Id);
        fields.Text("version", Version);
        fields.Text("run_id", parts.Events.RunId);
        fields.Text("time", WallClock.Format(parts.Clock.Time.GetUtcNow()));
        fields.Flag("clock_synced", parts.Clock.IsSynchronised);
        fields.Number("uptime_s", parts.Clock.Run.NowS, 0);
        fields.Text("broker", parts.Broker?.Url);
        fields.Flag("broker_connected", parts.Broker?.IsConnected);
        fields.Text("broker_problem", parts.Broker?.Problem);
        fields.Text("store_id", store.StoreId);
        fields.Integer("first_seq", store.FirstSeq);
        fields.Integer("last_seq", store.LastSeq);
        fields.Integer("backlog", parts.Broker is null ? 0 : parts.Store.Backlog);
        fields.Integer("store_bytes", StoreFiles.SizeBytes(parts.Folder.Path));
        fields.Text("store_problem", parts.Store.Problem);
        fields.Integer("events_not_stored", parts.Store.LostEvents);
        fields.Integer("events_erased_undelivered", parts.Broker is null ? 0 : store.ErasedUndelivered);
        fields.Integer("events_too_late_for_live", parts.Broker?.Events.Expired ?? 0);
        json.WriteStartObject("subjects");
        foreach (Subject subject in subjects)
        {
            WriteSubject(json, subject, withStates);
        }

        json.WriteEndObject();
    });

    private static void WriteSensor(Utf8JsonWriter json, SensorRun sensor)
    {
        var fields = new FieldWriter(json);
        json.WriteStartObject(sensor.Id);
        fields.Text("driver", sensor.Config.Driver);
        fields.Flag("online", sensor.IsOnline);
        fields.Flag("ended", sensor.HasEnded);
        fields.Text("problem", (sensor.IsOnline ? null : sensor.Problem) ?? sensor.SignalProblems.Values.Order().FirstOrDefault());
        fields.Number("rate_hz", sensor.RateHz, 1);
        fields.Number("loss_percent", sensor.LossPercent, 1);
        fields.Number("battery_percent", sensor.Output.BatteryPercent, 0);
        fields.Integer("samples", sensor.Output.Samples);
        fields.Integer("lost_samples", sensor.Output.LostSamples);
        fields.Integer("dropped_samples", sensor.Channel.DroppedSamples);
        fields.Integer("bad_frames", sensor.Output.BadFrames);
        json.WriteEndObject();
    }

    private void WriteSubject(Utf8JsonWriter json, Subject subject, bool withStates)
    {
        json.WriteStartObject(subject.Config.Id);
        json.WriteBoolean("paused", subject.Controls.Paused);
        json.WriteStartObject("sensors");
        foreach (SensorRun sensor in subject.Controls.Paused ? [] : subject.Sensors)
        {
            WriteSensor(json, sensor);
        }

        json.WriteEndObject();
        if (withStates)
        {
            string prefix = parts.Topics.State(subject.Config.Id, "");
            json.WriteStartObject("states");
            foreach (string topic in parts.Retained.Held.Where(topic => topic.StartsWith(prefix, StringComparison.Ordinal)))
            {
                json.WritePropertyName(topic[prefix.Length..]);
                json.WriteRawValue(parts.Retained.Get(topic));
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }
}
