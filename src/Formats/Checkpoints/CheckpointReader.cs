using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace Plume.Formats;

/// <summary>Checks a whole checkpoint, and then reads its records as they are asked for.</summary>
internal sealed class CheckpointReader : StateArchive
{
    private const int Heading = 12, Checksum = 8, LongestName = 4096;

    /// <summary>Far more than the most members need.</summary>
    private const int MaxRecords = 1_000_000;
    private const int LongestText = 64 << 20;

    private readonly Stream stream;
    private readonly Dictionary<string, (long Start, int Length)> records = [];

    /// <param name="stream">Can seek, and holds the checkpoint from its position to its end.</param>
    /// <exception cref="InvalidDataException">It is damaged.</exception>
    /// <exception cref="NotSupportedException">It is of a later format.</exception>
    public CheckpointReader(Stream stream)
    {
        this.stream = stream;
        long start = stream.Position, end = stream.Length - Checksum;
        Span<byte> heading = stackalloc byte[Heading];
        if (end - start < Heading)
            throw new InvalidDataException("it is cut short");
        stream.ReadExactly(heading);
        if (!heading.StartsWith(CheckpointWriter.Signature))
            throw new InvalidDataException("it does not start as a checkpoint does");
        CheckSum(start, end);
        if (BitConverter.ToUInt32(heading[^4..]) is not CheckpointWriter.Format and uint format)
        {
            throw new NotSupportedException(
                $"it has format {format}, and this version reads format {CheckpointWriter.Format}");
        }
        for (long next = start + Heading; next < end;)
            next = Index(next, end);
    }

    public override bool IsLoading => true;

    public override bool Has(string name) => records.ContainsKey(name);

    public override int? Length(string name) =>
        records.TryGetValue(name, out (long Start, int Length) record) ? record.Length / sizeof(double) : null;

    public override void Serialize(string name, Span<double> values)
    {
        if (Seek(name) != (long)values.Length * sizeof(double))
            throw new InvalidDataException($"its record '{name}' has another length than this case needs");
        stream.ReadExactly(MemoryMarshal.AsBytes(values));
    }

    public string Text(string name)
    {
        int length = Seek(name);
        Require(length <= LongestText, name);
        return ReadText(length);
    }

    private int Seek(string name)
    {
        if (!records.TryGetValue(name, out (long Start, int Length) record))
            throw new InvalidDataException($"it has no record '{name}'");
        stream.Position = record.Start;
        return record.Length;
    }

    private string ReadText(int length)
    {
        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        return Encoding.UTF8.GetString(bytes);
    }

    private void CheckSum(long start, long end)
    {
        XxHash3 hash = new();
        byte[] block = new byte[1 << 16];
        stream.Position = start;
        for (long left = end - start; left > 0; left -= block.Length)
        {
            Span<byte> part = block.AsSpan(0, (int)Math.Min(left, block.Length));
            stream.ReadExactly(part);
            hash.Append(part);
        }
        stream.ReadExactly(block, 0, Checksum);
        if (BitConverter.ToUInt64(block) != hash.GetCurrentHashAsUInt64())
            throw new InvalidDataException("its checksum does not match, so it is cut short or altered");
    }

    /// <summary>Notes the record that starts here, and returns the start of the next.</summary>
    private long Index(long start, long end)
    {
        // The checksum that follows makes this read safe at any place before the end.
        Span<int> lengths = stackalloc int[2];
        stream.Position = start;
        stream.ReadExactly(MemoryMarshal.AsBytes(lengths));
        long content = stream.Position + lengths[0];
        bool fits = lengths[0] is > 0 and <= LongestName && lengths[1] >= 0 && content + lengths[1] <= end
            && records.Count < MaxRecords;
        return fits && records.TryAdd(ReadText(lengths[0]), (content, lengths[1]))
            ? content + lengths[1]
            : throw new InvalidDataException($"the record at byte {start} is not valid");
    }
}
