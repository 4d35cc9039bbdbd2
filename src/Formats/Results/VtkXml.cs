using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text;

namespace Plume.Formats;

/// <summary>Writes VTK's XML formats: a grid with its fields (VTU), and a series of grids in time (PVD).</summary>
internal static class VtkXml
{
    private const byte QuadraticTriangle = 22;
    private const byte QuadraticTetrahedron = 24;

    /// <summary>A multiple of three, so that base64 pads the last block alone.</summary>
    private const int BlockBytes = 3 << 14;

    public static void WriteGrid(Stream stream, FieldSnapshot snapshot)
    {
        (byte cellType, int pointsPerCell) =
            snapshot.Dimension == 2 ? (QuadraticTriangle, 6) : (QuadraticTetrahedron, 10);
        int cells = snapshot.Materials.Length;
        byte[] types = new byte[cells];
        types.AsSpan().Fill(cellType);
        int[] offsets = new int[cells];
        for (int cell = 0; cell < cells; cell++)
            offsets[cell] = (cell + 1) * pointsPerCell;
        byte[] scratch = new byte[Base64.GetMaxEncodedToUtf8Length(BlockBytes)];

        WriteLine(stream, $"{Opening("UnstructuredGrid")}\n<FieldData>");
        WriteArray("TimeValue", "Float64", 1, [snapshot.Time]);
        WriteLine(stream, $"</FieldData>");
        WriteLine(stream, $"<Piece NumberOfPoints=\"{snapshot.Points.Length / 3}\" NumberOfCells=\"{cells}\">");
        WriteLine(stream, $"<Points>");
        WriteArray("Points", "Float64", 3, snapshot.Points);
        WriteLine(stream, $"</Points>\n<Cells>");
        WriteArray("connectivity", "Int32", 1, snapshot.Cells);
        WriteArray("offsets", "Int32", 1, offsets);
        WriteArray("types", "UInt8", 1, types);
        WriteLine(stream, $"</Cells>\n<PointData Scalars=\"temperature\" Vectors=\"velocity\">");
        foreach (PointField field in snapshot.Fields)
            WriteArray(field.Name, "Float64", field.Components, field.Values);
        WriteLine(stream, $"</PointData>\n<CellData>");
        WriteArray("material", "Int32", 1, snapshot.Materials);
        WriteLine(stream, $"</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>");

        void WriteArray<T>(string name, string type, int components, T[] values) where T : struct
        {
            // Told of one component, meshio would give a scalar field the shape (n, 1).
            string shape = components == 1 ? "" : $" NumberOfComponents=\"{components}\"";
            shape += $" NumberOfTuples=\"{values.Length / components}\"";
            WriteLine(stream, $"<DataArray Name=\"{UserText.Xml(name)}\" type=\"{type}\"{shape} format=\"binary\">");
            WriteBase64(stream, MemoryMarshal.AsBytes(values.AsSpan()), scratch);
            WriteLine(stream, $"\n</DataArray>");
        }
    }

    public static void WriteSeries(Stream stream, IEnumerable<(double Time, string File)> frames)
    {
        StringBuilder entries = new();
        foreach ((double time, string file) in frames)
        {
            entries.Append(
                CultureInfo.InvariantCulture,
                $"<DataSet timestep=\"{time}\" part=\"0\" file=\"{UserText.Xml(file)}\"/>\n");
        }
        WriteLine(stream, $"{Opening("Collection")}\n{entries}</Collection>\n</VTKFile>");
    }

    private static string Opening(string type) =>
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" byte_order=\"LittleEndian\" "
            + $"header_type=\"UInt64\">\n<{type}>";

    private static void WriteLine(Stream stream, FormattableString line) =>
        stream.Write(Encoding.UTF8.GetBytes(FormattableString.Invariant(line) + "\n"));

    /// <summary>The length in bytes and then the data, as one run of base64.</summary>
    private static void WriteBase64(Stream stream, ReadOnlySpan<byte> data, Span<byte> scratch)
    {
        // One byte of data fills the length up to whole groups of three, so the rest is encoded where it lies.
        int borrowed = Math.Min(1, data.Length);
        ReadOnlySpan<byte> block = (byte[])[.. BitConverter.GetBytes((ulong)data.Length), .. data[..borrowed]];
        data = data[borrowed..];
        while (!block.IsEmpty)
        {
            Base64.EncodeToUtf8(block, scratch, out _, out int encoded);
            stream.Write(scratch[..encoded]);
            block = data[..Math.Min(BlockBytes, data.Length)];
            data = data[block.Length..];
        }
    }
}
