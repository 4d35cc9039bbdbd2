using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;

namespace Plume.Formats;

/// <summary>
/// Reads the numbers of a mesh file as ASCII or as binary, so that one reader of each section serves both.
/// </summary>
internal sealed class GmshScanner(byte[] bytes, string name)
{
    private const string SaveAgain = "Save the mesh again from Gmsh.";
    private const int LongestShownWord = 100;

    private readonly int formatEnd =
        bytes.AsSpan().IndexOf("$MeshFormat"u8) is >= 0 and int start ? start + "$MeshFormat".Length : -1;
    private bool bigEndian;
    private int sizeBytes;
    private bool inBinaryData;
    private string section = "";

    public int Position { get; private set; }

    public bool IsBinary { get; private set; }

    /// <summary>Whether the present section or a later one is $MeshFormat.</summary>
    public bool IsFormatAhead => Position <= formatEnd;

    /// <summary>Reads the integer 1 by which a binary file shows its byte order.</summary>
    public void StartBinaryFile(int bytesPerSize)
    {
        IsBinary = true;
        sizeBytes = bytesPerSize;
        StartData();
        int one = Integer();
        bigEndian = one != 1;
        if (bigEndian && BinaryPrimitives.ReverseEndianness(one) != 1)
        {
            throw Error(
                "the binary data is damaged",
                "Copy the file without converting its line ends, or save it again from Gmsh.");
        }
    }

    /// <summary>
    /// Passes from a section's lines of text to its data, which in a binary file starts right after the line end.
    /// </summary>
    public void StartData()
    {
        if (!IsBinary)
            return;
        RestOfLine();
        Take(bytes.AsSpan(Position).StartsWith("\r\n"u8) ? 2 : 1);
        inBinaryData = true;
    }

    /// <summary>
    /// The next heading, such as "$Nodes"; null at the end. Like Gmsh, passes over text between sections.
    /// </summary>
    public string? NextSection()
    {
        while (Word() is { IsEmpty: false } word)
        {
            if (word[0] == '$')
                return section = Text(word);
            RestOfLine();
        }
        return null;
    }

    public void EndSection()
    {
        inBinaryData = false;
        ReadOnlySpan<byte> word = Word();
        if (Text(word) != "$End" + section[1..])
            throw Unexpected(word, "$End" + section[1..]);
    }

    public void SkipSection()
    {
        int distance = bytes.AsSpan(Position).IndexOf(Encoding.UTF8.GetBytes("$End" + section[1..]));
        Position += distance >= 0 ? distance : throw Truncated();
    }

    /// <summary>What the format calls an int.</summary>
    public int Integer()
    {
        if (inBinaryData)
        {
            return bigEndian
                ? BinaryPrimitives.ReadInt32BigEndian(Take(4))
                : BinaryPrimitives.ReadInt32LittleEndian(Take(4));
        }
        ReadOnlySpan<byte> word = Word();
        return Utf8Parser.TryParse(word, out int value, out int end) && end == word.Length
            ? value
            : throw Unexpected(word, "an integer");
    }

    /// <summary>What the format calls a size_t: a tag or a count.</summary>
    public long Size()
    {
        if (inBinaryData)
            return sizeBytes == 4 ? (uint)Integer() : Binary64();
        ReadOnlySpan<byte> word = Word();
        return Utf8Parser.TryParse(word, out long value, out int end) && end == word.Length
            ? value
            : throw Unexpected(word, "an integer");
    }

    public double Real()
    {
        if (inBinaryData)
            return BitConverter.Int64BitsToDouble(Binary64());
        ReadOnlySpan<byte> word = Word();
        return Utf8Parser.TryParse(word, out double value, out int end) && end == word.Length
            ? value
            : throw Unexpected(word, "a number");
    }

    public void SkipReals(int count)
    {
        for (int i = 0; i < count; i++)
            Real();
    }

    /// <summary>A count of items that follow, each of at least so many numbers.</summary>
    public int Count(string items, int numbersEach = 1)
    {
        // No number takes less than two bytes, so a false count is refused before anything is allocated for it.
        long count = Size();
        return count >= 0 && count <= (bytes.Length - Position) / (2 * numbersEach)
            ? (int)count
            : throw Error($"the rest of the file cannot hold {count} {items}: it is truncated or damaged");
    }

    public ReadOnlySpan<byte> RestOfLine()
    {
        int length = bytes.AsSpan(Position).IndexOfAny("\r\n"u8);
        return Take(length >= 0 ? length : bytes.Length - Position);
    }

    public ReadOnlySpan<byte> Word()
    {
        ReadOnlySpan<byte> all = bytes;
        int start = Position;
        while (start < all.Length && all[start] <= ' ')
            start++;
        int end = start;
        while (end < all.Length && all[end] > ' ')
            end++;
        Position = end;
        return all[start..end];
    }

    /// <summary>Passes over the next word if it is this one.</summary>
    public bool Skip(ReadOnlySpan<byte> word)
    {
        int start = Position;
        bool found = Word().SequenceEqual(word);
        Position = found ? Position : start;
        return found;
    }

    public static string Text(ReadOnlySpan<byte> word) =>
        Encoding.UTF8.GetString(word[..Math.Min(word.Length, LongestShownWord)]);

    public BadInputException Error(string cause, string remedy = SaveAgain) => ErrorAt(Position, cause, remedy);

    /// <summary>Lines are counted only now, so that reading does not pay for them.</summary>
    public BadInputException ErrorAt(int position, string cause, string remedy)
    {
        ReadOnlySpan<byte> before = bytes.AsSpan(0, position);
        int line = 1 + Math.Max(before.Count((byte)'\n'), before.Count((byte)'\r'));
        return new(IsBinary ? $"{name}, byte {position}" : $"{name}:{line}", cause, remedy);
    }

    private long Binary64() =>
        bigEndian ? BinaryPrimitives.ReadInt64BigEndian(Take(8)) : BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    private ReadOnlySpan<byte> Take(int length)
    {
        if (length > bytes.Length - Position)
            throw Truncated();
        Position += length;
        return bytes.AsSpan(Position - length, length);
    }

    private BadInputException Truncated() =>
        ErrorAt(bytes.Length, $"the file is truncated: it ends inside {section}", SaveAgain);

    private BadInputException Unexpected(ReadOnlySpan<byte> word, string expected)
    {
        if (Position == bytes.Length)
            return Truncated();
        string text = Text(word);
        return InputText.Mistyping(text) is (string cause, string remedy)
            ? Error($"{InputText.Quote(text)} has {cause}", remedy)
            : Error($"found {InputText.Quote(text)} in {section} where {expected} should be");
    }
}
