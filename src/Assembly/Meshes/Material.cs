namespace Plume.Assembly;

/// <summary>Conductivity and heat capacity, relative to the fluid's.</summary>
internal readonly record struct Material(double Conductivity, double Capacity);
