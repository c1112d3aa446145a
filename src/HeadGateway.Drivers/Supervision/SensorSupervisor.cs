using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Supervision;

/// <summary>Keeps one sensor running, and says when it stops.</summary>
internal sealed class SensorSupervisor(Sensor sensor, Settings settings)
{
    private readonly TimeSpan _longestRetry = TimeSpan.FromSeconds(settings.Seconds("longest_retry", 5, 0.1, 3600));

    public Sensor Sensor => sensor;

    /// <summary>Returns when cancelled, or when the sensor has come to its end.</summary>
    public async Task RunAsync(SensorOutput output, CancellationToken stop)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(0.5), _longestRetry);
        SensorNotice? told = null;
        while (!stop.IsCancellationRequested)
        {
            long samplesBefore = output.Samples;
            SensorNotice? notice = await ConnectOnceAsync(output, stop);
            if (output.Samples > samplesBefore)
            {
                backoff.Reset();
                told = null;
            }

            if (notice is not null && notice.Reason != told?.Reason)
            {
                output.Notify(told = notice);
            }

            if (notice?.Kind == NoticeKind.Ended)
            {
                return;
            }

            await Task.Delay(backoff.Next(), stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<SensorNotice?> ConnectOnceAsync(SensorOutput output, CancellationToken stop)
    {
        try
        {
            await sensor.RunAsync(output, stop);
            return new SensorNotice(NoticeKind.Ended, "ended", "there are no more samples");
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }
        catch (SensorException error)
        {
            return new SensorNotice(NoticeKind.Offline, error.Reason, error.Message);
        }
        catch (InputException error)
        {
            return new SensorNotice(NoticeKind.Ended, "bad_recording", error.Message);
        }
        finally
        {
            output.Flush();
        }
    }
}
